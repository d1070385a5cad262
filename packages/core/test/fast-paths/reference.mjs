// What Spark's documentation says that each aggregate and operator gives, a value at a time in plain JavaScript.
// A reference gets the arguments' types as `types` and the result's as `type`. `undefined` accepts any answer.

const BITS = { byte: 8, short: 16, int: 32, long: 64 };
const scaleOf = (type) => (type.kind === "decimal" ? type.scale : 0);
const tenTo = (power) => 10n ** BigInt(power);
const isFloating = ({ kind }) => kind === "float" || kind === "double" || kind === "string";
const present = (values) => values.filter((value) => value !== null);
const total = (numbers) => numbers.reduce((sum, number) => sum + number, 0);
const mean = (numbers) => total(numbers) / numbers.length;

/** Spark's order: null first, NaN last, text by its UTF-8 bytes, and lists item by item. */
export function compare(a, b) {
  if (a === null || b === null) return Number(b === null) - Number(a === null);
  if (typeof a === "string" || a instanceof Uint8Array) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  if (Array.isArray(a)) {
    const orders = a.slice(0, b.length).map((item, index) => compare(item, b[index]));
    return orders.find((order) => order !== 0) ?? a.length - b.length;
  }
  if (Number.isNaN(a) || Number.isNaN(b)) return Number.isNaN(a) - Number.isNaN(b);
  return a < b ? -1 : Number(a > b);
}

export function distinct(values) {
  return values
    .toSorted(compare)
    .filter((value, index, sorted) => index === 0 || compare(sorted[index - 1], value) !== 0);
}

function toDouble(value, type) {
  if (type.kind === "timestamp") return Number(value) / 1e6;
  if (type.kind !== "string") return type.kind === "decimal" ? Number(`${value}e-${type.scale}`) : Number(value);
  return /^-?\d+$/.test(value) ? Number(value) : null;
}

function doubles(values, type) {
  return present(present(values).map((value) => toDouble(value, type)));
}

function divideHalfUp(dividend, divisor) {
  const size = (value) => (value < 0n ? -value : value);
  const quotient = (2n * size(dividend) + size(divisor)) / (2n * size(divisor));
  return dividend < 0n !== divisor < 0n ? -quotient : quotient;
}

/** The fraction `dividend / divisor` as a value of an exact type. An overflow wraps, or with `isTry` is null. */
function exactValue(type, dividend, divisor = 1n, isTry = false) {
  const unscaled = divideHalfUp(dividend * tenTo(scaleOf(type)), divisor);
  if (type.kind === "decimal")
    return unscaled > -tenTo(type.precision) && unscaled < tenTo(type.precision) ? unscaled : null;
  const bits = BITS[type.kind] ?? (type.kind === "year_month_interval" ? 32 : 64);
  const wrapped = BigInt.asIntN(bits, unscaled);
  if (isTry && wrapped !== unscaled) return null;
  return bits === 64 ? wrapped : Number(wrapped);
}

function sum(isAverage, isTry) {
  return ([values], { types: [given], type }) => {
    const addends = type.kind === "double" ? doubles(values, given) : present(values);
    if (addends.length === 0) return null;
    const count = isAverage ? addends.length : 1;
    // Large doubles cancel differently in each order of adding.
    if (type.kind === "double") return addends.some(isHuge) ? undefined : total(addends) / count;
    const exact = addends.reduce((all, addend) => all + BigInt(addend), 0n);
    return exactValue(type, exact, BigInt(count) * tenTo(scaleOf(given)), isTry);
  };
}

function isHuge(number) {
  return Number.isFinite(number) && Math.abs(number) > 2 ** 40;
}

/** An aggregate of the values that are not null. It is null if there are none. */
function ofPresent(compute) {
  return ([values], about) => (present(values).length === 0 ? null : compute(present(values), about));
}

function bitwise(combine) {
  return ofPresent((values, { type }) => exactValue(type, values.map(BigInt).reduce(combine)));
}

/** `compute` gets the sum of each power of the distances from the mean, and the count. */
function moments(compute) {
  return ([values], { types }) => {
    const numbers = doubles(values, types[0]);
    if (numbers.length === 0) return null;
    if (numbers.some((number) => !(Math.abs(number) < 1e5))) return undefined;
    const isConstant = numbers.every((number) => number === numbers[0]);
    const power = (n) => (isConstant ? 0 : total(numbers.map((number) => (number - mean(numbers)) ** n)));
    return compute(power, numbers.length);
  };
}

/** `compute` gets the pairs' count, their means and their sums of products. The first argument is y. */
function comoments(compute) {
  return (columns, { types, type }) => {
    const pairs = columns[0]
      .map((_, row) =>
        columns.map((values, side) => (values[row] === null ? null : toDouble(values[row], types[side]))),
      )
      .filter((pair) => !pair.includes(null));
    if (pairs.length === 0) return null;
    if (type.kind !== "double" || pairs.flat().some((number) => !(Math.abs(number) < 1e5))) return undefined;
    const [ys, xs] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
    const centred = (numbers) => numbers.map((number) => (new Set(numbers).size === 1 ? 0 : number - mean(numbers)));
    const product = (a, b) => total(centred(a).map((number, row) => number * centred(b)[row]));
    const [xx, yy, xy] = [product(xs, xs), product(ys, ys), product(xs, ys)];
    return compute({ n: pairs.length, x: mean(xs), y: mean(ys), xx, yy, xy });
  };
}

function percentile(pick) {
  return ([values], { types, type }) => {
    const numbers = doubles(values, types[0]).toSorted(compare);
    if (numbers.length === 0) return null;
    return type.kind === "double" && numbers.every(Number.isFinite) && !numbers.some(isHuge)
      ? pick(numbers)
      : undefined;
  };
}

const median = percentile((sorted) => (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2);
const lowerMiddle = (sorted) => sorted[(sorted.length - 1) >> 1];

/** Spark may give the value of any row that has the best key. */
function bestBy(direction) {
  return ([values, keys]) => {
    const best = present(keys).toSorted((a, b) => direction * compare(b, a))[0];
    if (best === undefined) return null;
    const tied = values.filter((_, row) => keys[row] !== null && compare(keys[row], best) === 0);
    return tied.every((value) => Object.is(value, tied[0])) ? tied[0] : undefined;
  };
}

const countOf = (values, value) => values.filter((other) => compare(other, value) === 0).length;
const pairCount = ([a, b]) => BigInt(a.filter((value, row) => value !== null && b[row] !== null).length);

/** By their SQL. Each gets the values of `v0` and of `v1` in a group's order. */
export const AGGREGATES = {
  "count(v0)": ([values]) => BigInt(present(values).length),
  "count(v0, v1)": pairCount,
  "count_if(v0)": ([values]) => BigInt(values.filter((value) => value === true).length),
  "sum(v0)": sum(false, false),
  "try_sum(v0)": sum(false, true),
  "avg(v0)": sum(true, false),
  "min(v0)": ofPresent((values) => values.toSorted(compare)[0]),
  "max(v0)": ofPresent((values) => values.toSorted(compare).at(-1)),
  "min_by(v0, v1)": bestBy(-1),
  "max_by(v0, v1)": bestBy(1),
  "first(v0)": ([values]) => values[0] ?? null,
  "first(v0, true)": ofPresent((values) => values[0]),
  "any_value(v0, true)": ofPresent((values) => values[0]),
  "last(v0)": ([values]) => values.at(-1) ?? null,
  "last(v0, true)": ofPresent((values) => values.at(-1)),
  "bit_and(v0)": bitwise((a, b) => a & b),
  "bit_or(v0)": bitwise((a, b) => a | b),
  "bit_xor(v0)": bitwise((a, b) => a ^ b),
  "bool_and(v0)": ofPresent((values) => !values.includes(false)),
  "bool_or(v0)": ofPresent((values) => values.includes(true)),
  "collect_list(v0)": ([values]) => present(values),
  "sort_array(collect_union(array(v0)))": ([values]) => distinct(present(values)),
  // However the bins are merged, their heights add up to the number of values.
  "aggregate(histogram_numeric(v0, 3), 0D, (height, bin) -> height + bin.y)": ([values], { types: [type] }) =>
    doubles(values, type).length || null,
  "sort_array(collect_set(v0))": ([values]) => distinct(present(values)),
  // Among the samples, two texts share a register, and Spark's hash cannot tell [] from [null].
  "approx_count_distinct(v0)": ([values], { types: [{ kind }] }) => {
    const count = distinct(present(values)).length;
    return count > 1 && (kind === "string" || kind === "array") ? undefined : BigInt(count);
  },
  "listagg(v0)": ofPresent((values, { types: [{ kind }] }) => {
    if (kind === "binary") return values.flatMap((value) => [...value]);
    return kind === "string" || kind in BITS || kind === "boolean" ? values.join("") : undefined;
  }),
  "mode(v0)": ofPresent((values, { types: [{ kind }] }) =>
    kind === "map" ? undefined : distinct(values).toSorted((a, b) => countOf(values, b) - countOf(values, a))[0],
  ),
  "median(v0)": median,
  "percentile(v0, 0.5)": median,
  "percentile_cont(0.5) WITHIN GROUP (ORDER BY v0)": median,
  "percentile_disc(0.5) WITHIN GROUP (ORDER BY v0)": percentile(lowerMiddle),
  // Spark's summary holds doubles.
  "percentile_approx(v0, 0.5)": ofPresent((values, { types: [{ kind }] }) =>
    kind === "string" || values.some((value) => !(Math.abs(Number(value)) < 2 ** 53))
      ? undefined
      : lowerMiddle(values.toSorted(compare)),
  ),
  "var_pop(v0)": moments((power, n) => power(2) / n),
  "var_samp(v0)": moments((power, n) => (n === 1 ? null : power(2) / (n - 1))),
  "stddev_pop(v0)": moments((power, n) => Math.sqrt(power(2) / n)),
  "stddev_samp(v0)": moments((power, n) => (n === 1 ? null : Math.sqrt(power(2) / (n - 1)))),
  "skewness(v0)": moments((power, n) => (power(2) === 0 ? null : (Math.sqrt(n) * power(3)) / power(2) ** 1.5)),
  "kurtosis(v0)": moments((power, n) => (power(2) === 0 ? null : (n * power(4)) / power(2) ** 2 - 3)),
  "covar_pop(v0, v1)": comoments(({ n, xy }) => xy / n),
  "covar_samp(v0, v1)": comoments(({ n, xy }) => (n === 1 ? null : xy / (n - 1))),
  "corr(v0, v1)": comoments(({ xx, yy, xy }) => (xx * yy === 0 ? null : xy / Math.sqrt(xx * yy))),
  "regr_count(v0, v1)": (columns, { types }) => (types[0].kind === "string" ? undefined : pairCount(columns)),
  "regr_avgx(v0, v1)": comoments(({ x }) => x),
  "regr_avgy(v0, v1)": comoments(({ y }) => y),
  "regr_sxx(v0, v1)": comoments(({ xx }) => xx),
  "regr_syy(v0, v1)": comoments(({ yy }) => yy),
  "regr_sxy(v0, v1)": comoments(({ xy }) => xy),
  "regr_slope(v0, v1)": comoments(({ xx, xy }) => (xx === 0 ? null : xy / xx)),
  "regr_intercept(v0, v1)": comoments(({ x, y, xx, xy }) => (xx === 0 ? null : y - (xy / xx) * x)),
  "regr_r2(v0, v1)": comoments(({ xx, yy, xy }) => (xx === 0 ? null : yy === 0 ? 1 : xy ** 2 / (xx * yy))),
};

/** An operator that is null where an operand is. */
function strict(compute) {
  return (operands, about) =>
    operands.slice(0, compute.length - 1).includes(null) ? null : compute(about, ...operands);
}

/** `exact` gets both operands as multiples of `1 / unit`, and gives a fraction as `[dividend, divisor]`. */
function arithmetic(floating, exact, { divides = false, isTry = false } = {}) {
  return strict(({ types: [given], type }, a, b) => {
    if (/^(date|timestamp)/.test(given.kind))
      return type.kind !== "day_time_interval"
        ? undefined
        : (BigInt(a) - BigInt(b)) * (given.kind === "date" ? 86_400_000_000n : 1n);
    const [x, y] = [a, b].map((operand) => toDouble(operand, given));
    if (x === null || y === null || (divides && y === 0)) return null;
    if (isFloating(type)) return type.kind === "float" ? Math.fround(floating(x, y)) : floating(x, y);
    return exactValue(type, ...exact(BigInt(a), BigInt(b), tenTo(scaleOf(given))), isTry);
  });
}

const positiveRest = (a, b) => (a % b < 0 ? ((a % b) + b) % b : a % b);
const ADD = [(a, b) => a + b, (a, b, unit) => [a + b, unit]];
const SUBTRACT = [(a, b) => a - b, (a, b, unit) => [a - b, unit]];
const MULTIPLY = [(a, b) => a * b, (a, b, unit) => [a * b, unit * unit]];
const DIVIDE = [(a, b) => a / b, (a, b) => [a, b]];
const REMAINDER = [(a, b) => a % b, (a, b, unit) => [a % b, unit]];

function signed(change) {
  return strict(({ types: [given], type }, a) => {
    if (!isFloating(type)) return exactValue(type, change(BigInt(a)), tenTo(scaleOf(given)));
    return toDouble(a, given) === null ? null : change(toDouble(a, given));
  });
}

/** For the operators on bits. Text is cast to an integer first, which is not what is tested here. */
function onBits(compute) {
  return ([a, b], { types: [given], type }) => {
    if (!(given.kind in BITS)) return undefined;
    if (a === null || (compute.length > 1 && b === null)) return null;
    return exactValue(type, compute(BigInt(a), BigInt(b ?? 0), BITS[type.kind]));
  };
}

const places = (count, bits) => count & BigInt(bits - 1);
const comparison = (holds) => strict((_, a, b) => holds(compare(a, b)));
const and = (a, b) => (a === false || b === false ? false : a === null || b === null ? null : true);
const extreme = (at) => (operands) => present(operands).toSorted(compare).at(at) ?? null;

/** By their SQL. Each gets one row's `v0` and `v1`, which have one type. */
export const OPERATORS = {
  "v0 + v1": arithmetic(...ADD),
  "v0 - v1": arithmetic(...SUBTRACT),
  "v0 * v1": arithmetic(...MULTIPLY),
  "v0 / v1": arithmetic(...DIVIDE, { divides: true }),
  "v0 % v1": arithmetic(...REMAINDER, { divides: true }),
  "v0 div v1": arithmetic(undefined, (a, b) => [a / b, 1n], { divides: true }),
  "pmod(v0, v1)": (operands, about) =>
    // With a negative divisor, Spark's steps can overflow.
    operands[1] < 0
      ? undefined
      : arithmetic(positiveRest, (a, b, unit) => [positiveRest(a, b), unit], { divides: true })(operands, about),
  "try_add(v0, v1)": arithmetic(...ADD, { isTry: true }),
  "try_subtract(v0, v1)": arithmetic(...SUBTRACT, { isTry: true }),
  "try_multiply(v0, v1)": arithmetic(...MULTIPLY, { isTry: true }),
  "try_divide(v0, v1)": arithmetic(...DIVIDE, { divides: true }),
  "try_mod(v0, v1)": arithmetic(...REMAINDER, { divides: true }),
  "negative(v0)": signed((a) => -a),
  "positive(v0)": signed((a) => a),
  "abs(v0)": signed((a) => (a < 0 ? -a : a)),
  "v0 & v1": onBits((a, b) => a & b),
  "v0 | v1": onBits((a, b) => a | b),
  "v0 ^ v1": onBits((a, b) => a ^ b),
  "~ v0": onBits((a) => ~a),
  "shiftleft(v0, v1)": onBits((a, b, bits) => a << places(b, bits)),
  "shiftright(v0, v1)": onBits((a, b, bits) => a >> places(b, bits)),
  "shiftrightunsigned(v0, v1)": onBits((a, b, bits) => BigInt.asUintN(bits, a) >> places(b, bits)),
  "bit_get(v0, 2)": onBits((a) => (a >> 2n) & 1n),
  "bit_count(v0)": ([a], { types: [{ kind }] }) =>
    a === null ? null : a < 0 || !(kind in BITS) ? undefined : a.toString(2).replaceAll("0", "").length,
  "v0 = v1": comparison((order) => order === 0),
  "v0 != v1": comparison((order) => order !== 0),
  "v0 < v1": comparison((order) => order < 0),
  "v0 <= v1": comparison((order) => order <= 0),
  "v0 > v1": comparison((order) => order > 0),
  "v0 >= v1": comparison((order) => order >= 0),
  "v0 <=> v1": ([a, b]) => compare(a, b) === 0,
  "v0 in (v1, v1)": comparison((order) => order === 0),
  "v0 between v1 AND v0": comparison((order) => order >= 0),
  "isnull(v0)": ([a]) => a === null,
  "isnotnull(v0)": ([a]) => a !== null,
  "not v0": strict((_, a) => !a),
  "v0 and v1": ([a, b]) => and(a, b),
  "v0 or v1": ([a, b]) => (a === true || b === true ? true : a === null || b === null ? null : false),
  "coalesce(v0, v1)": ([a, b]) => a ?? b,
  "if(v1 IS NULL, v0, v1)": ([a, b]) => b ?? a,
  "nullif(v0, v1)": ([a, b]) => (compare(a, b) === 0 ? null : a),
  "greatest(v0, v1)": extreme(-1),
  "least(v0, v1)": extreme(0),
};
