/** Stores seven bits a byte, lowest first, and gives the address after the last byte. */
export function storeVarint(target: usize, value: u32): usize {
  let to = target;
  let rest = value;
  for (; rest >= 0x80; rest >>= 7) store<u8>(to++, rest | 0x80);
  store<u8>(to, rest);
  return to + 1;
}
