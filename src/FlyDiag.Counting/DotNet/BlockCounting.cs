using Mono.Cecil;
using Mono.Cecil.Cil;
using static Mono.Cecil.Cil.Instruction;

namespace FlyDiag.Counting.DotNet;

/// <summary>Makes each basic block of a module's methods add its length to a node of <see cref="Agent"/>.</summary>
internal sealed class BlockCounting(ModuleDefinition module)
{
    /// <summary>The longest accessor that is left alone.</summary>
    private const int TrivialLength = 8;

    private readonly AgentCalls agent = new(module);

    /// <summary>
    /// False for a few instructions in a row that only reach a value. The compiler inlines them to next to nothing,
    /// and the call is counted where it is made.
    /// </summary>
    public static bool IsWorthCounting(MethodDefinition method) =>
        method.HasBody && (method.Body.Instructions.Count > TrivialLength || !method.Body.Instructions.All(IsTrivial));

    /// <summary>Counts for whichever of the subject's methods is running.</summary>
    public void CountForCaller(MethodDefinition method)
    {
        var node = AddLocal(method);
        Rewrite(method.Body, node, [Create(OpCodes.Call, agent.RunningNode), Create(OpCodes.Stloc, node)], null);
    }

    /// <param name="firstCode">Holds the code of the module's first method.</param>
    public void CountForItself(MethodDefinition method, FieldReference firstCode, int index)
    {
        var node = AddLocal(method);

        // The field comes first, since reading it starts the agent.
        List<Instruction> entry = [Create(OpCodes.Ldsfld, firstCode), .. CodeOf(method, index)];
        if (!method.Body.Instructions.Any(instruction => instruction.OpCode.FlowControl == FlowControl.Call))
        {
            Rewrite(
                method.Body,
                node,
                [.. entry, Create(OpCodes.Call, agent.Visit), Create(OpCodes.Stloc, node)],
                null
            );
            return;
        }

        var frame = new Frame(Running: AddLocal(method), Caller: AddLocal(method));
        entry.AddRange(
            Create(OpCodes.Call, agent.Enter),
            Create(OpCodes.Stloc, frame.Running),
            Create(OpCodes.Ldloc, frame.Running),
            Create(OpCodes.Ldind_I),
            Create(OpCodes.Stloc, node),
            Create(OpCodes.Ldloc, frame.Running),
            Create(OpCodes.Ldc_I4, Agent.Previous * sizeof(long)),
            Create(OpCodes.Add),
            Create(OpCodes.Ldind_I),
            Create(OpCodes.Stloc, frame.Caller)
        );
        Rewrite(method.Body, node, entry, frame);
    }

    /// <summary>Turns the module's first code into the method's, or into that of the analyzer which it runs.</summary>
    private Instruction[] CodeOf(MethodDefinition method, int index) =>
        RunsAnalyzer(method)
            ?
            [
                Create(OpCodes.Pop),
                Create(OpCodes.Ldarg, method.Parameters[0]),
                Create(OpCodes.Call, agent.CodeOfAnalyzer),
            ]
            : [Create(OpCodes.Ldc_I4, index * Agent.CodeStep), Create(OpCodes.Add)];

    /// <summary>
    /// Roslyn makes every call of an analyzer through this method, and takes the analyzer's time there.
    /// </summary>
    private static bool RunsAnalyzer(MethodDefinition method) =>
        method.Name == "ExecuteAndCatchIfThrows"
        && method.DeclaringType.FullName == "Microsoft.CodeAnalysis.Diagnostics.AnalyzerExecutor"
        && method.Parameters is [{ ParameterType.Name: "DiagnosticAnalyzer" }, ..];

    private static bool IsTrivial(Instruction instruction) =>
        instruction.OpCode.FlowControl
            is FlowControl.Next
                or FlowControl.Return
                or FlowControl.Meta
                or FlowControl.Throw
        || (instruction.Operand is MethodReference called && called.Name.StartsWith("get_", StringComparison.Ordinal));

    private static void Rewrite(MethodBody body, VariableDefinition node, List<Instruction> code, Frame? frame)
    {
        var original = body.Instructions.ToArray();
        var handlers = body.ExceptionHandlers.Select(handler => handler.HandlerStart).ToHashSet();
        var starts = BlockStartsOf(body);
        Dictionary<Instruction, Instruction> moved = [];
        for (var index = 0; index < original.Length; index++)
        {
            var instruction = original[index];
            if (starts.Contains(instruction))
            {
                var length = 1;
                while (index + length < original.Length && !starts.Contains(original[index + length]))
                {
                    length++;
                }

                var first = code.Count;
                code.AddRange(Adding(length, node));

                // An exception has passed by the returns that would have restored it.
                code.AddRange(frame is not null && handlers.Contains(instruction) ? frame.Run(node) : []);
                moved[instruction] = code[first];
            }

            if (frame is not null && Leaves(instruction, starts))
            {
                code.AddRange(frame.Run(frame.Caller));
            }

            code.Add(instruction);
        }

        Retarget(body, moved);
        body.Instructions.Clear();
        code.ForEach(body.Instructions.Add);
    }

    /// <summary>Nothing may stand between a tail call and its return.</summary>
    private static bool Leaves(Instruction instruction, HashSet<Instruction> starts) =>
        instruction.OpCode.Code switch
        {
            Code.Tail or Code.Jmp => true,
            Code.Ret => starts.Contains(instruction) || instruction.Previous?.Previous?.OpCode.Code != Code.Tail,
            _ => false,
        };

    private static HashSet<Instruction> BlockStartsOf(MethodBody body)
    {
        HashSet<Instruction> starts = [body.Instructions[0]];
        foreach (var instruction in body.Instructions)
        {
            starts.UnionWith(instruction.Operand as Instruction[] ?? []);
            if (instruction.Operand is Instruction target)
            {
                starts.Add(target);
            }

            if (
                instruction.OpCode.FlowControl
                is FlowControl.Branch
                    or FlowControl.Cond_Branch
                    or FlowControl.Return
                    or FlowControl.Throw
            )
            {
                starts.Add(instruction.Next);
            }
        }

        foreach (var handler in body.ExceptionHandlers)
        {
            starts.UnionWith([handler.TryStart, handler.HandlerStart, handler.FilterStart]);
        }

        return starts;
    }

    private static void Retarget(MethodBody body, Dictionary<Instruction, Instruction> moved)
    {
        foreach (var instruction in body.Instructions)
        {
            if (instruction.Operand is Instruction target)
            {
                (instruction.OpCode, instruction.Operand) = (LongFormOf(instruction.OpCode), moved[target]);
            }
            else if (instruction.Operand is Instruction[] targets)
            {
                instruction.Operand = Array.ConvertAll(targets, one => moved[one]);
            }
        }

        foreach (var handler in body.ExceptionHandlers)
        {
            (handler.TryStart, handler.TryEnd) = (Moved(handler.TryStart), Moved(handler.TryEnd));
            (handler.HandlerStart, handler.HandlerEnd) = (Moved(handler.HandlerStart), Moved(handler.HandlerEnd));
            handler.FilterStart = Moved(handler.FilterStart);
        }

        Instruction? Moved(Instruction? instruction) => instruction is null ? null : moved[instruction];
    }

    private static OpCode LongFormOf(OpCode branch) => LongBranches.GetValueOrDefault(branch, branch);

    private static Dictionary<OpCode, OpCode> LongBranches { get; } =
        typeof(OpCodes)
            .GetFields()
            .Where(named => ((OpCode)named.GetValue(null)!).OperandType == OperandType.ShortInlineBrTarget)
            .ToDictionary(
                named => (OpCode)named.GetValue(null)!,
                named => (OpCode)typeof(OpCodes).GetField(named.Name[..^"_S".Length])!.GetValue(null)!
            );

    private static Instruction[] Adding(int length, VariableDefinition node) =>
        [
            Create(OpCodes.Ldloc, node),
            Create(OpCodes.Dup),
            Create(OpCodes.Ldind_I8),
            Create(OpCodes.Ldc_I8, (long)length),
            Create(OpCodes.Add),
            Create(OpCodes.Stind_I8),
        ];

    private VariableDefinition AddLocal(MethodDefinition method)
    {
        method.Body.Variables.Add(new VariableDefinition(module.TypeSystem.IntPtr));
        return method.Body.Variables[^1];
    }

    /// <param name="Running">The address at which the thread keeps the running method's node.</param>
    /// <param name="Caller">What was there on entry.</param>
    private sealed record Frame(VariableDefinition Running, VariableDefinition Caller)
    {
        public Instruction[] Run(VariableDefinition node) =>
            [Create(OpCodes.Ldloc, Running), Create(OpCodes.Ldloc, node), Create(OpCodes.Stind_I)];
    }
}
