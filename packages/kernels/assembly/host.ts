// What the kernels call in JavaScript. `src/memory.ts` supplies these.

/** Tells JavaScript to renew its views of the memory. */
export declare function memoryGrew(): void;

/** Throws. */
export declare function outOfMemory(): void;

/**
 * Hands a value that a kernel declines to the general code, which stores it as `row` of `column`.
 * False if the whole record needs a closer look.
 */
export declare function declineValue(column: i32, start: usize, end: usize, row: i32): bool;

/** The zone's offset in seconds during a whole day since 1970, or `i32.MIN_VALUE` if it changes on that day. */
export declare function offsetOfDay(day: i32): i32;

/** Has the general code append the text of a value that a printer declines to the text of its column. */
export declare function printValue(column: i32, row: u32): void;

/** Throws if the expression that is being evaluated has had its time. */
export declare function checkTime(): void;

/** Throws if a function's result may not grow to so many bytes. */
export declare function checkResultSize(bytes: f64): void;
