using System.Text.RegularExpressions;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace FlyDiag.Counting.DotNet;

/// <summary>
/// Rewrites the class library's collections, strings, LINQ and regular expressions to charge their work to their
/// callers, and connects the library to <see cref="Agent"/>. Threading code is left out, since how long it spins
/// depends on the machine.
/// </summary>
internal static partial class LibraryRewriter
{
    private const string Console = "System.Console";
    private const string LoadContext = "System.Runtime.Loader.AssemblyLoadContext";

    /// <summary>Returns whether this file of the runtime is one of the assemblies that are rewritten.</summary>
    public static bool Covers(string file) => CoveredAssemblies().IsMatch(Path.GetFileName(file));

    public static void Rewrite(string source, string target)
    {
        using var module = AssemblyFile.Read(source);
        var name = module.Assembly.Name.Name;
        var methods = module
            .Types.Where(type => IsCounted(type, name))
            .SelectMany(MethodsOf)
            .Where(method => !IsIntrinsic(method) && BlockCounting.IsWorthCounting(method))
            .ToList();
        if (name == AgentCalls.CoreLib)
        {
            new AgentCopier(module).Copy();
            RedirectLoading(module);
            UseFixedHashSeeds(module);
            KeepStringComparisons(module);
            HoldWeakTargets(module);
        }
        else if (name == Console)
        {
            WatchOutput(module);
        }

        methods.ForEach(new BlockCounting(module).CountForCaller);
        AssemblyFile.Write(module, target);
    }

    /// <summary>
    /// Returns whether a type's work is counted. System.Console is rewritten only so that the agent sees its output.
    /// </summary>
    private static bool IsCounted(TypeDefinition type, string assembly) =>
        assembly switch
        {
            Console => false,
            AgentCalls.CoreLib => CountedCoreLibTypes().IsMatch(type.FullName),
            _ => true,
        };

    private static IEnumerable<MethodDefinition> MethodsOf(TypeDefinition type) =>
        type.Methods.Concat(type.NestedTypes.SelectMany(MethodsOf));

    /// <summary>Returns whether the runtime may replace the method with code of its own.</summary>
    private static bool IsIntrinsic(MethodDefinition method) => IntrinsicAttributeOf(method) is not null;

    private static CustomAttribute? IntrinsicAttributeOf(MethodDefinition method) =>
        method.CustomAttributes.FirstOrDefault(attribute => attribute.AttributeType.Name == "IntrinsicAttribute");

    /// <summary>
    /// Stops the optimizer from replacing a comparison with a constant string by code of its own. The helpers that the
    /// comparison calls would otherwise be counted only until its caller is optimized.
    /// </summary>
    private static void KeepStringComparisons(ModuleDefinition coreLib)
    {
        var comparisons = coreLib
            .GetType("System.String")
            .Methods.Concat(coreLib.GetType("System.MemoryExtensions").Methods)
            .Where(method => method.Name is "Equals" or "SequenceEqual" or "StartsWith" or "EndsWith");
        foreach (var method in comparisons.Where(IsIntrinsic))
        {
            method.CustomAttributes.Remove(IntrinsicAttributeOf(method));
        }
    }

    /// <summary>
    /// Makes the runtime load the rewritten copy of each assembly, while <c>Assembly.Location</c> still returns the
    /// path of the original.
    /// </summary>
    private static void RedirectLoading(ModuleDefinition coreLib)
    {
        var agent = new AgentCalls(coreLib);
        var load = Find(coreLib, LoadContext, "LoadFromAssemblyPath");
        Prepend(
            load,
            Instruction.Create(OpCodes.Ldarg_1),
            Instruction.Create(OpCodes.Call, agent.CopyOf),
            Instruction.Create(OpCodes.Starg, load.Parameters[0])
        );

        // Streams and byte arrays are both loaded here.
        var loadImage = Find(coreLib, LoadContext, "InternalLoad", parameters: 2);
        Prepend(
            loadImage,
            Instruction.Create(OpCodes.Ldarg_1),
            Instruction.Create(OpCodes.Ldarg_2),
            Instruction.Create(OpCodes.Call, agent.CopyOfImage(loadImage.Parameters[0].ParameterType)),
            Instruction.Create(OpCodes.Starg, loadImage.Parameters[0])
        );

        var location = Find(coreLib, "System.Reflection.RuntimeAssembly", "get_Location").Body.Instructions;
        (location[^1].OpCode, location[^1].Operand) = (OpCodes.Call, agent.OriginalOf);
        location.Add(Instruction.Create(OpCodes.Ret));
    }

    /// <summary>
    /// Replaces the random seeds of hash codes with constants. Each launch would otherwise have different collisions in
    /// its hash tables.
    /// </summary>
    private static void UseFixedHashSeeds(ModuleDefinition coreLib)
    {
        SetResult(
            Find(coreLib, "System.Marvin", "GenerateSeed"),
            Instruction.Create(OpCodes.Ldc_I8, 0x2545F4914F6CDD1D)
        );
        SetResult(
            Find(coreLib, "System.HashCode", "GenerateGlobalSeed"),
            Instruction.Create(OpCodes.Ldc_I4, 0x2545F491)
        );

        static void SetResult(MethodDefinition method, Instruction value) =>
            method.Body = new MethodBody(method) { Instructions = { value, Instruction.Create(OpCodes.Ret) } };
    }

    /// <summary>
    /// Passes the target of every weak reference to the agent, which keeps it alive until the next case.
    /// </summary>
    private static void HoldWeakTargets(ModuleDefinition coreLib)
    {
        MethodDefinition[] setters =
        [
            Find(coreLib, "System.WeakReference", "Create", parameters: 2),
            Find(coreLib, "System.WeakReference", "set_Target"),
            Find(coreLib, "System.WeakReference`1", "Create", parameters: 2),
            Find(coreLib, "System.WeakReference`1", "SetTarget"),
        ];
        foreach (var setter in setters)
        {
            Prepend(
                setter,
                Instruction.Create(OpCodes.Ldarg_1),
                Instruction.Create(OpCodes.Box, setter.Parameters[0].ParameterType),
                Instruction.Create(OpCodes.Call, new AgentCalls(coreLib).Hold)
            );
        }

        // The runtime holds a type's reflection cache by a weak handle. Refilling that cache for one large enum, such
        // as Roslyn's error codes, is a fifth of the work before a first diagnostic.
        Prepend(
            Find(coreLib, "System.RuntimeType/RuntimeTypeCache", ".ctor"),
            Instruction.Create(OpCodes.Ldarg_0),
            Instruction.Create(OpCodes.Call, new AgentCalls(coreLib).Hold)
        );
    }

    private static void WatchOutput(ModuleDefinition console)
    {
        var write = Find(console, "System.ConsolePal/UnixConsoleStream", "Write");
        Prepend(
            write,
            Instruction.Create(OpCodes.Ldarg_1),
            Instruction.Create(OpCodes.Call, new AgentCalls(console).Writing(write.Parameters[0].ParameterType))
        );
    }

    private static void Prepend(MethodDefinition method, params Instruction[] code)
    {
        foreach (var (index, instruction) in code.Index())
        {
            method.Body.Instructions.Insert(index, instruction);
        }
    }

    /// <summary>Returns the first method of that name which has at most the given number of parameters.</summary>
    private static MethodDefinition Find(ModuleDefinition module, string type, string name, int parameters = 1) =>
        module
            .GetType(type)
            ?.Methods.FirstOrDefault(method => method.Name == name && method.Parameters.Count <= parameters)
        ?? throw new CountingException($"its version of .NET lacks {type}.{name}");

    [GeneratedRegex(
        @"^System\.(Private\.CoreLib|Console|Linq|Collections(\.\w+)?|ObjectModel|Text\.RegularExpressions)\.dll$"
    )]
    private static partial Regex CoveredAssemblies();

    [GeneratedRegex(
        """
            ^System\.(
                Collections\.(?!Concurrent\.).*
                | String | StringComparer | Ordinal\w*Comparer | Marvin | Text\.(Value)?StringBuilder
                | Globalization\.(Ordinal|OrdinalCasing|InvariantModeCasing|TextInfo|CompareInfo)
                | Array | SZ\w*Array\w*(`1)? | MemoryExtensions | (Packed)?SpanHelpers | Buffers\.\w*Search.*
            )$
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex CountedCoreLibTypes();
}
