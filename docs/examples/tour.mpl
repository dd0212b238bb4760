-- A tour of CaMPL. No function or process here has an annotation: open the file
-- in an editor, or run `hindsight hints` on it, to see what is inferred.

-- In a declaration, S stands for the type being declared.
data Tree(A) -> S =
    Leaf :: -> S
    Node :: S, A, S -> S

fun insert =
    x, Leaf -> Node(Leaf, x, Leaf)
    x, Node(left, y, right) -> switch
        x < y -> Node(insert(x, left), y, right)
        True -> Node(left, y, insert(x, right))

-- In a fold, the subtrees have already become results.
fun flatten =
    tree -> fold tree of
        Leaf : -> []
        Node : left, x, right -> left ++ (x : right)

-- Codata is given by what can be asked of it.
codata S -> Stream(A) =
    Head :: S -> A
    Tail :: S -> S

fun countdown =
    start -> unfold start of
        n of
            Head : -> n
            Tail : -> n - 1

-- A protocol says what may happen on a channel.
protocol Sorter => S =
    Add :: Put(Int | S) => S
    Finish :: Get([Int] | TopBot) => S

coprotocol S => Console =
    ConsolePut :: S => Get([Char] | S)
    ConsoleGet :: S => Put([Char] | S)
    ConsoleClose :: S => TopBot

-- After each command, a hint shows what remains of the protocol.
proc sorter =
    tree | requests => -> hcase requests of
        Add -> do
            get n on requests
            sorter(insert(n, tree) | requests =>)
        Finish -> do
            put flatten(tree) on requests
            halt requests

proc client =
    0, _ | console => requests -> do
        hput Finish on requests
        get sorted on requests
        close requests
        on console do
            hput ConsolePut
            put if sorted == [1, 2, 3] then "sorted" else "jumbled"
            hput ConsoleClose
            halt
    count, numbers | console => requests -> do
        hput Add on requests
        put Head(numbers) on requests
        client(count - 1, Tail(numbers) | console => requests)

-- A plug makes a channel for each name that two of its phrases share.
proc run =
    | console => -> plug
        client(3, countdown(3) | console => requests)
        sorter(Leaf | requests =>)
