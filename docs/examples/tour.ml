(* A shop's till. Hardly a type is written: Hindsight shows them all. *)

type item = { name : string; price : float; count : int }

(** What a list of items costs, before tax. *)
let total items =
  let cost item = item.price *. float_of_int item.count in
  List.fold_left (fun sum item -> sum +. cost item) 0. items

let group_by key values =
  let groups = Hashtbl.create 16 in
  let add value =
    let earlier = Hashtbl.find_opt groups (key value) in
    Hashtbl.replace groups (key value) (value :: Option.value earlier ~default:[])
  in
  List.iter add values;
  groups

let discount = function `None -> 0. | `Percent rate -> rate /. 100.

let receipt ?(offer = `None) items =
  let line { name; count; _ } = Printf.sprintf "%d x %s" count name in
  let due = total items *. (1. -. discount offer) in
  (List.map line items, due)
