(* Try `hindsight explain` on `tax`, or the code action "Explain this type". *)
let receipt tax =
  let rate = tax in
  String.length rate
