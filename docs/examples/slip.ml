(* A shop's till, with one slip. *)

type item = { name : string; price : float; count : int }

let total items =
  let cost item = item.price *. float_of_int item.count in
  List.fold_left (fun sum item -> sum +. cost item) 0. items

let discount = function `None -> 0. | `Percent rate -> rate /. 100.

let due offer items = total items *. (1. -. discount offer)

let line { name; count; _ } =
  name ^ " x " ^ count
