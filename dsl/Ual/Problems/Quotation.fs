/// Turns a quoted function into a formula. What does not depend on its argument is evaluated at once.
module internal Ual.Quotation

open System
open System.Globalization
open System.Reflection
open Microsoft.FSharp.Linq.RuntimeHelpers
open Microsoft.FSharp.Quotations
open Microsoft.FSharp.Quotations.DerivedPatterns
open Microsoft.FSharp.Quotations.Patterns
open Ual.Engine.Materials

let private maxTerms = 2000
let private maxDepth = 100

/// The formula's name for each method of FSharp.Core and System.Math that it knows.
let private functions =
    dict [
        "op_Addition", "+"
        "op_Subtraction", "-"
        "op_Multiply", "*"
        "op_Division", "/"
        "op_UnaryNegation", "neg"
        "op_Exponentiation", "pow"
        "PowInteger", "pow"
        "op_LessThan", "<"
        "op_LessThanOrEqual", "<="
        "op_GreaterThan", ">"
        "op_GreaterThanOrEqual", ">="
        "op_Equality", "=="
        for name in [ "Not"; "Pow"; "Min"; "Max"; "Exp"; "Log"; "Sqrt"; "Abs"; "Sin"; "Cos"; "Tan"; "Atan"; "Tanh" ] do
            name, name.ToLowerInvariant()
    ]

let private isStandard (method: MethodInfo) : bool =
    match method.DeclaringType with
    | null -> false
    | owner -> owner = typeof<Math> || owner = typeof<float> || owner.Assembly = typeof<unit>.Assembly

let private unsupported (what: string) : 'T =
    Mistake.refuse (
        $"A formula cannot use {what}. It may use arithmetic, **, pown, comparisons, if, let, min, max, abs, sqrt, exp, log, "
        + "sin, cos, tan, atan, tanh, captured values, and functions marked [<ReflectedDefinition>]."
    )

let private substitute (bindings: (Var * Expr) list) (body: Expr) : Expr =
    body.Substitute(fun variable -> bindings |> List.tryFind (fst >> (=) variable) |> Option.map snd)

/// One step of inlining a binding or a call, if there is one to take.
let rec private unfold (expr: Expr) : Expr option =
    match expr with
    | Let(variable, _, _) when variable.IsMutable -> unsupported $"the mutable value '{variable.Name}'"
    | Let(variable, value, body)
    | Application(Lambda(variable, body), value) -> Some(substitute [ variable, value ] body)
    | Application(callee, argument) -> unfold callee |> Option.map (fun callee -> Expr.Application(callee, argument))
    | TupleGet(NewTuple items, index) -> Some items[index]
    | Call(None, method, [ argument; callee ]) when isStandard method && method.Name = "op_PipeRight" ->
        Some(Expr.Application(callee, argument))
    | Call(None, method, [ a; b ]) when isStandard method && method.Name = "op_Inequality" ->
        Some <@@ (%%a: float) < %%b || (%%a: float) > %%b @@>
    | Call(None, MethodWithReflectedDefinition(Lambdas(groups, body)), arguments) when
        List.sumBy List.length groups = arguments.Length
        ->
        Some(substitute (List.zip (List.concat groups) arguments) body)
    | PropertyGet(Some owner, PropertyGetterWithReflectedDefinition(Lambdas([ this ] :: _, body)), []) ->
        Some(substitute [ this, owner ] body)
    | _ -> None

let private constant (expr: Expr) : Formula =
    let value =
        match expr with
        | Value(value, _) -> value
        | _ -> LeafExpressionConverter.EvaluateQuotation expr

    match value with
    | :? float
    | :? int
    | :? bool -> ConstantFormula(Convert.ToDouble(value, CultureInfo.InvariantCulture))
    | _ -> unsupported $"a value of type {expr.Type.Name}"

/// The formula of a function of one argument. A number is called `name`; a record's fields go by their own names.
let toFormula (name: string) (quoted: Expr<'T -> float>) : Formula =
    let argument = Var(name, typeof<'T>)
    let terms = ref 0

    let rec translate (depth: int) (expr: Expr) : Formula =
        let call (operation: string) (arguments: Expr list) : Formula =
            CallFormula(operation, [| for argument in arguments -> translate (depth + 1) argument |])

        terms.Value <- terms.Value + 1

        if terms.Value > 5 * maxTerms || depth > 5 * maxDepth then
            Mistake.refuse $"A formula may have {maxTerms} terms on {maxDepth} levels, and may not call itself."

        match unfold expr, expr with
        | Some simpler, _ -> translate (depth + 1) simpler
        | None, _ when Seq.isEmpty (expr.GetFreeVars()) -> constant expr
        | None, Var _ -> VariableFormula name
        | None, PropertyGet(Some(Var _), field, []) -> VariableFormula(field.Name.ToLowerInvariant())
        | None, IfThenElse(test, yes, no) -> call "if" [ test; yes; no ]
        | None, Call _ when expr.Type = typeof<int> -> unsupported "whole numbers that depend on its argument"
        | None, Call(None, method, arguments) when isStandard method && functions.ContainsKey method.Name ->
            call functions[method.Name] arguments
        | None, Call(_, method, _) -> unsupported $"the function '{method.Name}'"
        | None, Application(ValueWithName(_, _, callee), _) -> unsupported $"the local function '{callee}'"
        | None, Application _ -> unsupported "a function value from outside it"
        | None, _ -> unsupported $"""the construct {(string expr).Split('(')[0]}"""

    translate 0 (Expr.Application(quoted, Expr.Var argument))
