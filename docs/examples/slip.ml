(* A shop's till, with one slip. *)

type item = { name : string; price : float; count : int }

let total items =
  let cost item = item.price *. float_of_int item.count in
  List.fold_left (fun sum item -> sum +. cost item) 0. items

let cheapest items =
  let by_price one other = compare one.price other.price in
  List.nth_opt (List.sort by_price items) 0

let line { name; count; _ } =
  name ^ " x " ^ count
