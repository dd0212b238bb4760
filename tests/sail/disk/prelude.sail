// What the pages use. Each includes it, as a model includes Sail's library.
default Order dec

type bits('n) = bitvector('n)
union option('a) = { Some : 'a, None : unit }

val add_int : forall 'a 'b. (int('a), int('b)) -> int('a + 'b)
val sub_int : forall 'a 'b. (int('a), int('b)) -> int('a - 'b)
val mul_int : forall 'a 'b. (int('a), int('b)) -> int('a * 'b)
val div_int : forall 'a 'b, 'b > 0. (int('a), int('b)) -> int(div('a, 'b))
val pow2 : forall 'a. int('a) -> int(2 ^ 'a)
val add_bits : forall 'n. (bits('n), bits('n)) -> bits('n)
val join : (string, string) -> string
overload operator + = {add_int, add_bits}
overload operator - = {sub_int}
overload operator * = {mul_int}
overload operator / = {div_int}
overload operator ^ = {join}

val eq_int : forall 'a 'b. (int('a), int('b)) -> bool('a == 'b)
val eq_any : forall ('a : Type). ('a, 'a) -> bool
val lt_int : forall 'a 'b. (int('a), int('b)) -> bool('a < 'b)
val le_int : forall 'a 'b. (int('a), int('b)) -> bool('a <= 'b)
val and_bool : forall 'p 'q. (bool('p), bool('q)) -> bool('p & 'q)
val or_bool : forall 'p 'q. (bool('p), bool('q)) -> bool('p | 'q)
overload operator == = {eq_int, eq_any}
overload operator < = {lt_int}
overload operator <= = {le_int}
overload operator & = {and_bool}
overload operator | = {or_bool}

val length : forall 'n. bits('n) -> int('n)
val unsigned : forall 'n. bits('n) -> range(0, 2 ^ 'n - 1)
val zeros : forall 'n, 'n >= 0. implicit('n) -> bits('n)
val extend : forall 'n 'm, 'n <= 'm. (implicit('m), bits('n)) -> bits('m)
val append : forall 'n 'm. (bits('n), bits('m)) -> bits('n + 'm)
val bit_at : forall 'n 'i, 0 <= 'i < 'n. (bits('n), int('i)) -> bit
val element_at : forall 'n 'i 'a, 0 <= 'i < 'n. (vector('n, 'a), int('i)) -> 'a
overload vector_access = {bit_at, element_at}
val vector_update : forall 'n 'i, 0 <= 'i < 'n. (bits('n), int('i), bit) -> bits('n)
val vector_subrange : forall 'n 'hi 'lo, 0 <= 'lo <= 'hi < 'n.
  (bits('n), int('hi), int('lo)) -> bits('hi - 'lo + 1)
val vector_update_subrange : forall 'n 'hi 'lo, 0 <= 'lo <= 'hi < 'n.
  (bits('n), int('hi), int('lo), bits('hi - 'lo + 1)) -> bits('n)
