import { rowRange } from "../../columns/take.js";
import type { Scan, ScanRequest, Table } from "../../connector/source.js";
import { compileCondition } from "../../functions/evaluate.js";
import { frameOf } from "../../functions/frame.js";
import { attributesIn, conjunction, type Expression, newAttribute, schemaOf } from "../../plan/expression.js";
import type { ScanPlan } from "../../plan/plan.js";
import { toMillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import type { Job } from "../job.js";
import type { Part } from "../scheduler/stage.js";

function partitionFilter(
  filters: readonly Expression[],
  table: Table,
  settings: Settings,
): ScanRequest["partitionFilter"] {
  if (filters.length === 0) return undefined;
  const used = filters.flatMap(attributesIn);
  const fields = (table.partitionColumns ?? []).flatMap((name) =>
    table.schema.fields.filter((field) => field.name === name),
  );
  const input = fields.map((field) => used.find(({ name }) => name === field.name) ?? newAttribute(field));
  const passing = compileCondition(conjunction(filters), input, settings);
  return (values) => passing(frameOf(values)) ?? rowRange(0, values.length);
}

export function requestScan(plan: ScanPlan, table: Table, settings: Settings): Scan {
  const { partitionFilters = [], predicates = [], limit, orderBy, aggregation } = plan.pushdown ?? {};
  const schema = schemaOf(plan.output);
  return table.scan({
    schema,
    predicates,
    limit,
    orderBy,
    aggregation,
    partitionFilter: partitionFilter(partitionFilters, table, settings),
  });
}

export async function scanParts(plan: ScanPlan, job: Job): Promise<Part[]> {
  const { relation } = plan;
  try {
    const scan = requestScan(plan, job.engine.tableOf(relation), job.context.settings);
    const { index, progress } = job.addScan(relation, scan);
    const partitions = await scan.partitions({ ...job.context, metrics: progress.metrics });
    progress.partitions = partitions.length;
    const spec = { index, format: relation.format, schema: schemaOf(plan.output), given: scan.schema };
    return partitions.map((partition) => ({ input: { kind: "scan", scan: spec, partition }, steps: [] }));
  } catch (error) {
    throw toMillraceError(error, "CONNECTOR_ERROR");
  }
}
