// Runs BEGIN … END. A script's result is that of its last statement that has one.
import type { Block } from "../../analyzer/session-names.js";
import { valueReader } from "../../columns/values.js";
import type { Batch } from "../../columns/vector.js";
import type { LocalPlan, Plan } from "../../plan/plan.js";
import type { ParsedExpression, ScriptStep } from "../../sql/language-statement.js";
import { MillraceError, throwIfAborted } from "../../types/errors.js";
import { typeName } from "../../types/type-text.js";
import type { SessionState } from "../session-state.js";
import { planQuery, type StatementOptions } from "./query-plan.js";
import { evaluate } from "./variables.js";

/** A LEAVE or an ITERATE on its way to its label. */
type Jump = (ScriptStep & { kind: "leave" | "iterate" }) | undefined;

type StatementRunner = (range: { start: number; end: number }, action: StatementOptions) => Promise<Plan | undefined>;

function inBlock(action: StatementOptions, block: Block): StatementOptions {
  return { ...action, blocks: [...(action.blocks ?? []), block] };
}

/** One run of a script. */
export class Script {
  result: Plan | undefined;

  constructor(
    private readonly session: SessionState,
    private readonly runStatement: StatementRunner,
  ) {}

  /** Runs steps in turn, until one of them jumps. */
  async run(steps: readonly ScriptStep[], action: StatementOptions): Promise<Jump> {
    for (const step of steps) {
      const jump = await this.runStep(step, action);
      if (jump !== undefined) return jump;
    }
    return undefined;
  }

  private async runStep(step: ScriptStep, action: StatementOptions): Promise<Jump> {
    switch (step.kind) {
      case "statement": {
        const plan = await this.runStatement(step, action);
        if (plan !== undefined) this.result = await this.computed(plan, action);
        return undefined;
      }
      case "block": {
        const jump = await this.run(step.body, inBlock(action, { label: step.label, variables: new Map() }));
        return jump?.label === step.label ? undefined : jump;
      }
      case "choice":
        for (const { condition, body } of step.branches) {
          if (condition === undefined || (await this.holds(condition, action))) return this.run(body, action);
        }
        return undefined;
      case "loop":
        return this.repeat(step, this.turnsOfLoop(step, action));
      case "for":
        return this.repeat(step, this.turnsOfFor(step, action));
      default:
        return step;
    }
  }

  private async repeat(
    { label, body }: ScriptStep & { kind: "loop" | "for" },
    turns: AsyncIterable<StatementOptions>,
  ): Promise<Jump> {
    for await (const action of turns) {
      // Without a turn of the event loop, nothing could cancel a loop that never ends.
      await new Promise(setImmediate);
      throwIfAborted(this.session.newJob(action).signal);
      const jump = await this.run(body, action);
      if (jump === undefined) continue;
      if (jump.label !== label) return jump;
      if (jump.kind === "leave") break;
    }
    return undefined;
  }

  private async *turnsOfLoop(
    { whileTrue, until }: ScriptStep & { kind: "loop" },
    action: StatementOptions,
  ): AsyncGenerator<StatementOptions> {
    while (whileTrue === undefined || (await this.holds(whileTrue, action))) {
      yield action;
      if (until !== undefined && (await this.holds(until, action))) return;
    }
  }

  private async *turnsOfFor(
    { row: label, query }: ScriptStep & { kind: "for" },
    action: StatementOptions,
  ): AsyncGenerator<StatementOptions> {
    const { output, batches } = await this.computed(await planQuery(this.session, query, action), action);
    for (const { length, columns } of batches) {
      const readers = columns.map(valueReader);
      for (let row = 0; row < length; row++) {
        const variables = output.map(
          ({ name, type }, index) => [name.toLowerCase(), { type, value: readers[index](row) }] as const,
        );
        yield inBlock(action, { label, variables: new Map(variables) });
      }
    }
  }

  private async holds(condition: ParsedExpression, action: StatementOptions): Promise<boolean> {
    const [{ type, value }] = await evaluate(this.session, [condition], action);
    if (type.kind === "boolean" || type.kind === "void") return value === true;
    throw new MillraceError("INVALID_BOOLEAN_STATEMENT", `a condition is ${typeName(type)}, not boolean.`);
  }

  /** A query runs where it stands, since later statements may change what it reads. */
  private async computed(plan: Plan, action: StatementOptions): Promise<LocalPlan> {
    const batches: Batch[] = [];
    for await (const batch of this.session.execute(plan, this.session.newJob(action))) batches.push(batch);
    return { kind: "local", output: plan.output, batches };
  }
}
