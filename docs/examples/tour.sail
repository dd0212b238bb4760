// A small processor in Sail. It declares all that it uses, so it needs no library.
// Try `hindsight hints` on it, then change a width or a slice bound.
default Order dec

type bits('n) = bitvector('n)

val add_int : forall 'a 'b. (int('a), int('b)) -> int('a + 'b)
val sub_int : forall 'a 'b. (int('a), int('b)) -> int('a - 'b)
val mul_int : forall 'a 'b. (int('a), int('b)) -> int('a * 'b)
val eq_int : forall 'a 'b. (int('a), int('b)) -> bool('a == 'b)
val add_bits : forall 'n. (bits('n), bits('n)) -> bits('n)
val append : forall 'n 'm. (bits('n), bits('m)) -> bits('n + 'm)
val unsigned : forall 'n. bits('n) -> range(0, 2 ^ 'n - 1)
val zeros : forall 'n, 'n >= 0. implicit('n) -> bits('n)
val sign_extend : forall 'n 'm, 'n <= 'm. (implicit('m), bits('n)) -> bits('m)
val vector_access : forall 'n 'i 'a, 0 <= 'i < 'n. (vector('n, 'a), int('i)) -> 'a
val vector_subrange : forall 'n 'hi 'lo, 0 <= 'lo <= 'hi < 'n.
  (bits('n), int('hi), int('lo)) -> bits('hi - 'lo + 1)

overload operator + = {add_int, add_bits}
overload operator - = {sub_int}
overload operator * = {mul_int}
overload operator == = {eq_int}

type xlen = 32
type reg = bits(5)

// There is no register 0: it always reads as zero.
register file : vector(31, bits(xlen))

val read : reg -> bits(xlen)
function read(r) = {
  let index = unsigned(r);
  if index == 0 then zeros() else file[index - 1]
}

val write : (reg, bits(xlen)) -> unit
function write(r, value) = {
  let index = unsigned(r);
  if index == 0 then return ();
  file[index - 1] = value
}

overload X = {read, write}

val memory : forall 'bytes, 'bytes in {1, 2, 4}. (bits(xlen), int('bytes)) -> bits(8 * 'bytes)

mapping size : {1, 2, 4} <-> bits(2) = { 1 <-> 0b00, 2 <-> 0b01, 4 <-> 0b10 }

scattered union instruction
val encoding : instruction <-> bits(32)
val execute : instruction -> unit

union clause instruction = Addi : (bits(12), reg, reg)

mapping clause encoding = Addi(imm, rs, rd) <-> imm @ rs @ 0b000 @ rd @ 0b0010011

function clause execute Addi(imm, rs, rd) = {
  let sum = X(rs) + sign_extend(imm);
  X(rd) = sum
}

union clause instruction = Load : (bits(12), reg, {1, 2, 4}, reg)

mapping clause encoding = Load(imm, rs, bytes, rd) <-> imm @ rs @ 0b0 @ size(bytes) @ rd @ 0b0000011

function clause execute Load(imm, rs, bytes, rd) = {
  let address = X(rs) + sign_extend(imm);
  let width = 8 * bytes;
  let loaded = memory(address, bytes);
  let top = loaded[width - 1 .. width - 8];
  X(rd) = sign_extend(loaded)
}
