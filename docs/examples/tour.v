// A tour of V. Run `hindsight hints docs/examples/tour.v` to see its types.

type alias Point = {x: Int, y: Int};

// Nothing here is annotated, and everything is as general as it can be.
let twice f x = f (f x);

// Comparing with `<=` asks for the trait Orderable.
let rec insert x xs =
    match xs with
    | y :: ys when y <= x -> y :: insert x ys
    | _ -> x :: xs
;

// Any record with these two fields will do.
let greeting {name: name, age: age, ...} =
    let title = if age < 18 then "young " else "";
    "Hello, " @ title @ name
;

// An operator says how tightly it binds.
let infixl 7 (<+>) (a: Point) (b: Point) = {x: a.x + b.x, y: a.y + b.y};

let ada = {name: "Ada", age: 36, home: {x: 0, y: 0}};

// Accessors are values: this one reaches two fields, one of them nested.
let ageAndX = #(age, home.x);

let (age, x) = get ageAndX ada;

// An update is a function from a record to a changed copy.
let moveOn = update {
    age <~ (+) 1;
    home <~ \home -> home <+> {x: 1, y: 2}
};

let squares = [n * n for n in [1..10]];

let main = do {
    name <- readLn ();
    let visitor = twice moveOn (set #name name ada);
    writeLn (greeting visitor);
    writeLn . printInt . head $ insert visitor.age squares
};

main
