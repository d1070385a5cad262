// Variance, correlation and their kin, from moments about the running mean. The steps are in Spark's order, so
// that results agree to the last digit.
//
// Those steps lose digits where values are large and close together, as times in seconds are: the mean of 500000001
// and 500000002 has few bits left for its fraction. Such a group is measured from an origin, its first value, which
// changes no moment. In other groups the origin stays 0, and the arithmetic is exactly Spark's.

import { isValid } from "../../columns/bitmap.js";
import { withRoom } from "../../columns/bytes.js";
import { asDoubles } from "../../columns/layouts.js";
import { type FlatVector, fixedVector } from "../../columns/vector.js";
import { DOUBLE } from "../../types/data-type.js";
import { aggregate } from "../define.js";
import type { Accumulator, AggregateFunction, Family, FunctionDefinition } from "../definition.js";
import { allPresent, RowFailures } from "../row-failures.js";

/** A group's state is `width` numbers from `at`, of which the first is the count. */
interface Method {
  readonly width: number;
  add(state: Float64Array, at: number, x: number, y: number): void;
  merge(state: Float64Array, at: number, other: Float64Array): void;
}

/** Values are close together if they differ by less than this share of their size. */
const CLOSE = 2 ** -16;

/** Where a state has one variable's mean, its sum of squared distances from the mean, and the mean's origin. */
interface Variable {
  readonly mean: number;
  readonly squares: number;
  readonly origin: number;
}

const ONLY: Variable = { mean: 1, squares: 2, origin: 5 };
const FIRST: Variable = { mean: 1, squares: 4, origin: 6 };
const SECOND: Variable = { mean: 2, squares: 5, origin: 7 };

/** A value less the group's origin. The origin is chosen when the group meets its second distinct value. */
function fromOrigin(state: Float64Array, at: number, variable: Variable, value: number): number {
  if (state[at + variable.squares] === 0 && state[at + variable.origin] === 0) {
    const mean = state[at + variable.mean];
    if (value !== mean && Math.abs(value - mean) < CLOSE * Math.abs(mean)) {
      state[at + variable.origin] = mean;
      state[at + variable.mean] = 0;
    }
  }
  return value - state[at + variable.origin];
}

/** The mean of another partial result, less this group's origin. */
function otherMean(state: Float64Array, at: number, variable: Variable, other: Float64Array): number {
  const { mean, origin } = variable;
  if (state[at] === 0) state[at + origin] = other[origin];
  if (other[origin] === 0) return fromOrigin(state, at, variable, other[mean]);
  return fromOrigin(state, at, variable, other[origin]) + other[mean];
}

function meanOf(state: Float64Array, { mean, origin }: Variable): number {
  return state[origin] + state[mean];
}

type Result = (state: Float64Array) => number | null;

/** The count, the mean, the sums of the second, third and fourth powers of the distance from it, and the origin. */
const ONE_VARIABLE: Method = {
  width: 6,
  add(state, at, value) {
    const x = fromOrigin(state, at, ONLY, value);
    const delta = x - state[at + 1];
    const step = delta / ++state[at];
    state[at + 1] += step;
    state[at + 2] += delta * (delta - step);
    const deltaSquared = delta * delta;
    const stepSquared = step * step;
    state[at + 3] = state[at + 3] - 3 * step * state[at + 2] + delta * (deltaSquared - stepSquared);
    state[at + 4] =
      state[at + 4] -
      4 * step * state[at + 3] -
      6 * stepSquared * state[at + 2] +
      delta * (delta * deltaSquared - step * stepSquared);
  },
  merge(state, at, other) {
    const [a, b, a2, b2, a3, b3] = [state[at], other[0], state[at + 2], other[2], state[at + 3], other[3]];
    const delta = otherMean(state, at, ONLY, other) - state[at + 1];
    const step = delta / (a + b);
    state[at] = a + b;
    state[at + 1] += step * b;
    state[at + 2] = a2 + b2 + delta * step * a * b;
    state[at + 3] = a3 + b3 + step * step * delta * a * b * (a - b) + 3 * step * (a * b2 - b * a2);
    const spread = step * step * step * delta * a * b * (a * a - a * b + b * b);
    state[at + 4] =
      state[at + 4] + other[4] + spread + 6 * step * step * (a * a * b2 + b * b * a2) + 4 * step * (a * b3 - b * a3);
  },
};

/** The count, the two means, the sums of the products of the distances from them (xy, xx and yy), and the origins. */
const TWO_VARIABLES: Method = {
  width: 8,
  add(state, at, first, second) {
    const x = fromOrigin(state, at, FIRST, first);
    const y = fromOrigin(state, at, SECOND, second);
    const count = ++state[at];
    const dx = x - state[at + 1];
    const dy = y - state[at + 2];
    state[at + 1] += dx / count;
    state[at + 2] += dy / count;
    state[at + 3] += dx * (y - state[at + 2]);
    state[at + 4] += dx * (x - state[at + 1]);
    state[at + 5] += dy * (y - state[at + 2]);
  },
  merge(state, at, other) {
    const [a, b] = [state[at], other[0]];
    const dx = otherMean(state, at, FIRST, other) - state[at + 1];
    const dy = otherMean(state, at, SECOND, other) - state[at + 2];
    const [xStep, yStep] = [dx / (a + b), dy / (a + b)];
    state[at] = a + b;
    state[at + 1] += xStep * b;
    state[at + 2] += yStep * b;
    state[at + 3] = state[at + 3] + other[3] + dx * yStep * a * b;
    state[at + 4] = state[at + 4] + other[4] + dx * xStep * a * b;
    state[at + 5] = state[at + 5] + other[5] + dy * yStep * a * b;
  },
};

class Moments implements Accumulator {
  private states: Float64Array = new Float64Array(0);
  private groupCount = 0;

  constructor(
    private readonly method: Method,
    private readonly result: Result,
  ) {}

  get byteLength(): number {
    return this.states.byteLength;
  }

  resize(groupCount: number): void {
    this.groupCount = groupCount;
    this.states = withRoom(this.states, groupCount * this.method.width);
  }

  update(groups: Int32Array, args: readonly FlatVector[]): void {
    const { states, method } = this;
    const [x, y = x] = args.map(asDoubles).map(({ values }) => values);
    const present = allPresent(args, groups.length);
    for (let row = 0; row < groups.length; row++) {
      if (isValid(present, row)) method.add(states, groups[row] * method.width, x[row], y[row]);
    }
  }

  state(): FlatVector[] {
    const { states, groupCount } = this;
    const { width } = this.method;
    const column = (part: number): Float64Array =>
      new Float64Array(groupCount).map((_, group) => states[group * width + part]);
    return Array.from({ length: width }, (_, part) => fixedVector(DOUBLE, groupCount, null, column(part)));
  }

  merge(groups: Int32Array, state: readonly FlatVector[]): void {
    const columns = state.map(asDoubles).map(({ values }) => values);
    const other = new Float64Array(columns.length);
    for (let row = 0; row < groups.length; row++) {
      for (let part = 0; part < other.length; part++) other[part] = columns[part][row];
      if (other[0] > 0) this.method.merge(this.states, groups[row] * other.length, other);
    }
  }

  finish(): FlatVector {
    const { states, groupCount } = this;
    const { width } = this.method;
    const results = new Float64Array(groupCount);
    const failures = new RowFailures(null, groupCount, false);
    for (let group = 0; group < groupCount; group++) {
      const result =
        states[group * width] === 0 ? null : this.result(states.subarray(group * width, (group + 1) * width));
      if (result === null) failures.setNull(group);
      else results[group] = result;
    }
    return fixedVector(DOUBLE, groupCount, failures.validity, results);
  }
}

function ofOne(names: string, result: Result): FunctionDefinition {
  return aggregate(names, { args: [DOUBLE], type: DOUBLE }, () => new Moments(ONE_VARIABLE, result));
}

function ofTwo(names: string, result: Result): AggregateFunction {
  return aggregate(names, { args: [DOUBLE, DOUBLE], type: DOUBLE }, () => new Moments(TWO_VARIABLES, result));
}

/** The average of decimals stays exact. */
function decimalAverage(name: string, side: number): AggregateFunction["overload"] {
  return (args, build) => {
    if (args[side].type.kind !== "decimal") return undefined;
    const paired = build.call("when", build.call("isnotnull", args[1 - side]), args[side]);
    return { ...build.call("avg", paired), label: `${name}(${args.map(build.print).join(", ")})` };
  };
}

export const MOMENTS: Family = () => [
  ofOne("var_pop", ([n, , m2]) => m2 / n),
  ofOne("var_samp variance", ([n, , m2]) => (n === 1 ? null : m2 / (n - 1))),
  ofOne("stddev_pop", ([n, , m2]) => Math.sqrt(m2 / n)),
  ofOne("stddev_samp stddev std", ([n, , m2]) => (n === 1 ? null : Math.sqrt(m2 / (n - 1)))),
  ofOne("skewness", ([n, , m2, m3]) => (m2 === 0 ? null : (Math.sqrt(n) * m3) / Math.sqrt(m2 * m2 * m2))),
  ofOne("kurtosis", ([n, , m2, , m4]) => (m2 === 0 ? null : (n * m4) / (m2 * m2) - 3)),
  ofTwo("covar_pop", ([n, , , xy]) => xy / n),
  ofTwo("covar_samp", ([n, , , xy]) => (n === 1 ? null : xy / (n - 1))),
  ofTwo("corr", ([n, , , xy, xx, yy]) => (n === 1 || xx * yy === 0 ? null : xy / Math.sqrt(xx * yy))),
  // A regression's first argument is y, and its second x.
  { ...ofTwo("regr_avgy", (state) => meanOf(state, FIRST)), overload: decimalAverage("regr_avgy", 0) },
  { ...ofTwo("regr_avgx", (state) => meanOf(state, SECOND)), overload: decimalAverage("regr_avgx", 1) },
  ofTwo("regr_sxy", ([, , , xy]) => xy),
  ofTwo("regr_syy", ([, , , , yy]) => yy),
  ofTwo("regr_sxx", ([, , , , , xx]) => xx),
  ofTwo("regr_slope", ([, , , xy, , xx]) => (xx === 0 ? null : xy / xx)),
  ofTwo("regr_intercept", (state) => {
    const [, , , xy, , xx] = state;
    return xx === 0 ? null : meanOf(state, FIRST) - (xy / xx) * meanOf(state, SECOND);
  }),
  ofTwo("regr_r2", ([, , , xy, yy, xx]) => (xx === 0 ? null : yy === 0 ? 1 : (xy / Math.sqrt(xx * yy)) ** 2)),
];
