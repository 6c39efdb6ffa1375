using Mono.Cecil;
using Mono.Cecil.Cil;
using static Mono.Cecil.Cil.Instruction;

namespace FlyDiag.Counting.DotNet;

/// <summary>
/// Rewrites a module's methods so that each basic block adds its length to a node of the call tree in
/// <see cref="Agent"/>.
/// </summary>
internal sealed class BlockCounting(ModuleDefinition module)
{
    /// <summary>The number of instructions in the longest accessor that is left uncounted.</summary>
    private const int TrivialLength = 8;

    private readonly AgentCalls agent = new(module);

    /// <summary>
    /// Returns false for a method that has no body, or only a few instructions without a branch that access a value.
    /// The compiler inlines such a method to next to nothing, and its call is counted in the caller.
    /// </summary>
    public static bool IsWorthCounting(MethodDefinition method) =>
        method.HasBody && (method.Body.Instructions.Count > TrivialLength || !method.Body.Instructions.All(IsTrivial));

    /// <summary>
    /// Rewrites a method of the class library to charge its work to whichever of the subject's methods is running.
    /// </summary>
    public void CountForCaller(MethodDefinition method)
    {
        var node = AddLocal(method);
        Rewrite(method.Body, node, [Create(OpCodes.Call, agent.RunningNode), Create(OpCodes.Stloc, node)], null);
    }

    /// <summary>
    /// Rewrites one of the subject's methods to look up its node in the call tree, and to charge its work to that node.
    /// </summary>
    /// <param name="firstCode">
    /// The field that holds the agent's code for the module's first method. A code is a number that identifies a
    /// method; see <see cref="Agent.CodeStep"/>.
    /// </param>
    /// <param name="index">The method's position among the module's counted methods.</param>
    public void CountForItself(MethodDefinition method, FieldReference firstCode, int index)
    {
        var node = AddLocal(method);

        // The field is read first, since reading it runs the static constructor that starts the agent.
        List<Instruction> entry = [Create(OpCodes.Ldsfld, firstCode), .. CodeOf(method, index)];
        if (!method.Body.Instructions.Any(instruction => instruction.OpCode.FlowControl == FlowControl.Call))
        {
            // A method that calls nothing only needs its own node, and never becomes the running one.
            Rewrite(
                method.Body,
                node,
                [.. entry, Create(OpCodes.Call, agent.Visit), Create(OpCodes.Stloc, node)],
                null
            );
            return;
        }

        // Enter makes this method's node the running one, and leaves the caller's node in the thread's Previous slot.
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

    /// <summary>
    /// Returns the instructions that replace the module's first code on the stack with this method's code, or with the
    /// code of the analyzer that this method runs.
    /// </summary>
    private Instruction[] CodeOf(MethodDefinition method, int index)
    {
        if (!RunsAnalyzer(method))
        {
            return [Create(OpCodes.Ldc_I4, index * Agent.CodeStep), Create(OpCodes.Add)];
        }

        return
        [
            Create(OpCodes.Pop),
            Create(OpCodes.Ldarg, method.Parameters[0]),
            Create(OpCodes.Call, agent.CodeOfAnalyzer),
        ];
    }

    /// <summary>
    /// Returns whether this is the method through which Roslyn makes every call of an analyzer. Roslyn measures an
    /// analyzer's time there too.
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

    /// <summary>
    /// Replaces a method's body with one in which every basic block starts by adding its length to the node.
    /// </summary>
    /// <param name="code">The instructions to run on entry. The rest of the new body is appended to this list.</param>
    /// <param name="frame">
    /// The locals that restore the running node, or null if the method does not change that node.
    /// </param>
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
                code.AddRange(AddWork(length, node));

                // A handler makes its method the running one again, because the exception has skipped the returns
                // that would have done so.
                if (frame is not null && handlers.Contains(instruction))
                {
                    code.AddRange(frame.MakeRunning(node));
                }

                moved[instruction] = code[first];
            }

            if (frame is not null && ExitsMethod(instruction, starts))
            {
                code.AddRange(frame.MakeRunning(frame.Caller));
            }

            code.Add(instruction);
        }

        Retarget(body, moved);
        body.Instructions.Clear();
        code.ForEach(body.Instructions.Add);
    }

    /// <summary>
    /// Returns whether the caller's node must be restored before this instruction. Nothing may stand between a tail
    /// call and its return, so the node is then restored before the tail call.
    /// </summary>
    private static bool ExitsMethod(Instruction instruction, HashSet<Instruction> starts) =>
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

    /// <summary>
    /// Points branches and exception handlers at the counting instructions that start each block. Short branches become
    /// long ones, since the blocks have grown.
    /// </summary>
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
                instruction.Operand = Array.ConvertAll(targets, switchTarget => moved[switchTarget]);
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
            .Where(opCodeField => ((OpCode)opCodeField.GetValue(null)!).OperandType == OperandType.ShortInlineBrTarget)
            .ToDictionary(
                opCodeField => (OpCode)opCodeField.GetValue(null)!,
                opCodeField => (OpCode)typeof(OpCodes).GetField(opCodeField.Name[..^"_S".Length])!.GetValue(null)!
            );

    private static Instruction[] AddWork(int length, VariableDefinition node) =>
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

    /// <summary>The locals with which a rewritten method changes and restores its thread's running node.</summary>
    /// <param name="Running">The local that holds the address at which the thread keeps its running node.</param>
    /// <param name="Caller">The local that holds the node which was running when the method was entered.</param>
    private sealed record Frame(VariableDefinition Running, VariableDefinition Caller)
    {
        public Instruction[] MakeRunning(VariableDefinition node) =>
            [Create(OpCodes.Ldloc, Running), Create(OpCodes.Ldloc, node), Create(OpCodes.Stind_I)];
    }
}
