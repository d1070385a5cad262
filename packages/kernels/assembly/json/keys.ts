// What the keys of objects stand for. A key is known by its bytes as they are written, quotes and escapes included, so
// the rules for matching names stay in the general reader, which adds each spelling when it first meets it.
//
// Objects mostly have their keys in one order, and are spaced alike. So each key remembers the key that followed it
// last time, with its lead: all the text from the end of one value to the start of the next, such as `, "name": `.
// One comparison then passes over the lead, and only a wrong guess costs a scan and a look into the hash table.
import { firstDifference, hashBytes } from "../bytes";
import { allocateZeros } from "../memory";
import { byteAt, SPACE } from "../text/ascii";
import { CLOSE_BRACE, COMMA, QUOTE } from "./marks";
import { allowedSpaces, STOP, skipColon, skipSpace, skipString } from "./syntax";

const BUCKET_BITS: u32 = 13;
/** These two bound the time and the memory that keys can cost where they are data rather than names. */
const MAX_KEYS_IN_BUCKET = 16;
const MAX_KEY_BYTES: u32 = 256;
const MAX_LEAD_BYTES: u32 = 32;

/** Its bytes follow it in memory. */
@unmanaged
export class Key {
  /** The first bytes of the follower's lead, and what follows them. */
  leadStart: v128 = i8x16.splat(0);
  leadRest: v128 = i8x16.splat(0);
  /** The white space that was allowed where the lead was found; 0 while there is no lead. */
  leadSpaces: u64 = 0;
  leadLength: u32 = 0;
  follower: Key | null = null;
  /** The column or the shape that takes its values, or 0 if they are passed over. */
  target: usize = 0;
  length: u32 = 0;
  /** The general reader's number for it. */
  index: i32 = 0;
  owner: usize = 0;
  nextInBucket: Key | null = null;
}

/** The keys of one kind of object. As a `Key` it stands for the opening brace, which the first key follows. */
@unmanaged
export class KeySet extends Key {
  /** A hash table that many sets share. */
  buckets: usize = 0;
}

/** A hash table that `free` frees. */
export function newKeyBuckets(): usize {
  return allocateZeros(4 << BUCKET_BITS);
}

/** An empty set that `free` frees. */
export function newKeySet(buckets: usize): KeySet {
  const keys = changetype<KeySet>(allocateZeros(offsetof<KeySet>()));
  keys.buckets = buckets;
  return keys;
}

// @inline
function bucketOf(keys: KeySet, start: usize, length: u32): usize {
  const hash = hashBytes(start, length) + changetype<u32>(keys) * 0x9e3779b1;
  return keys.buckets + ((hash >> (32 - BUCKET_BITS)) << 2);
}

// @inline
function isAt(key: Key, start: usize): bool {
  return firstDifference(start, changetype<usize>(key) + offsetof<Key>(), key.length) >= key.length;
}

function lookUp(keys: KeySet, start: usize, length: u32): Key | null {
  let key = load<Key | null>(bucketOf(keys, start, length));
  while (key !== null) {
    if (key.owner === changetype<usize>(keys) && key.length === length && isAt(key, start)) return key;
    key = key.nextInBucket;
  }
  return null;
}

/** The number of the key that is written with these bytes, or -1. */
export function findKey(keys: KeySet, start: usize, length: u32): i32 {
  const key = lookUp(keys, start, length);
  return key === null ? -1 : key.index;
}

/** Adds a key, and gives a block that `free` frees; or 0 if the key is not kept. */
export function addKey(keys: KeySet, start: usize, length: u32, target: usize, index: i32): usize {
  const bucket = bucketOf(keys, start, length);
  let others = 0;
  let other = load<Key | null>(bucket);
  while (other !== null) {
    others++;
    other = other.nextInBucket;
  }
  if (length > MAX_KEY_BYTES || others === MAX_KEYS_IN_BUCKET) return 0;
  // A line break that one file allows in a key is the end of a record in the next.
  for (let at = start; at < start + length; at++) if (byteAt(at) < SPACE) return 0;
  const address = allocateZeros(offsetof<Key>() + length);
  memory.copy(address + offsetof<Key>(), start, length);
  const key = changetype<Key>(address);
  key.target = target;
  key.length = length;
  key.index = index;
  key.owner = changetype<usize>(keys);
  key.nextInBucket = load<Key | null>(bucket);
  store<usize>(bucket, address);
  return address;
}

function scanKey(keys: KeySet, guess: Key | null, start: usize): Key | null {
  if (guess !== null && isAt(guess, start)) return guess;
  const end = byteAt(start) === QUOTE ? skipString(start) : STOP;
  if (end === STOP) return null;
  return lookUp(keys, start, u32(end - start));
}

/** As `skipLead`, where the guess was wrong. */
function scanLead(keys: KeySet, previous: Key, start: usize): usize {
  let at = skipSpace(start);
  if (byteAt(at) === CLOSE_BRACE) {
    previous.leadSpaces = 0;
    previous.follower = null;
    return at;
  }
  if (previous !== keys) {
    if (byteAt(at) !== COMMA) return STOP;
    at = skipSpace(at + 1);
  }
  const key = scanKey(keys, previous.follower, at);
  if (key === null) return STOP;
  const end = skipColon(at + key.length);
  if (end === STOP) return STOP;
  previous.follower = key;
  previous.leadStart = v128.load(start);
  previous.leadRest = v128.load(start, 16);
  previous.leadLength = u32(end - start);
  previous.leadSpaces = end - start <= MAX_LEAD_BYTES ? allowedSpaces() : 0;
  return end;
}

/**
 * Passes from the end of the value of `previous` to the start of the next value, and makes that value's key the
 * follower of `previous`. At the object's end it gives the address of the closing brace, and leaves no follower.
 * It stops at a key that is not known.
 */
// @inline
export function skipLead(keys: KeySet, previous: Key, start: usize): usize {
  const near = i8x16.bitmask(i8x16.eq(v128.load(start), previous.leadStart));
  const far = i8x16.bitmask(i8x16.eq(v128.load(start, 16), previous.leadRest));
  if (u32(ctz(~(near | (far << 16)))) >= previous.leadLength) {
    const end = start + previous.leadLength;
    if ((u32(previous.leadSpaces === allowedSpaces()) & u32(byteAt(end) > SPACE)) !== 0) return end;
  }
  return scanLead(keys, previous, start);
}
