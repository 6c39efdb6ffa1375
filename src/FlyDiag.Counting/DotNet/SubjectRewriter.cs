using Mono.Cecil;
using Mono.Cecil.Cil;

namespace FlyDiag.Counting.DotNet;

/// <summary>Rewrites one of the subject's own assemblies, whose methods each have a slot.</summary>
internal static class SubjectRewriter
{
    /// <summary>Returns the function of each slot.</summary>
    /// <param name="key">By which the agent will name the assembly.</param>
    public static List<CountedFunction> Rewrite(string source, string target, string key)
    {
        using var module = AssemblyFile.Read(source);
        using var symbols = new MethodSymbols(source);
        var methods = module.GetTypes().SelectMany(type => type.Methods).Where(BlockCounting.IsWorthCounting).ToList();
        var functions = methods.ConvertAll(symbols.FunctionOf);
        var firstSlot = AddRegistration(module, key, methods.Count);
        var counting = new BlockCounting(module);
        foreach (var (index, method) in methods.Index())
        {
            counting.CountForItself(method, firstSlot, index);
        }

        AssemblyFile.Write(module, target);
        return functions;
    }

    private static FieldDefinition AddRegistration(ModuleDefinition module, string key, int methods)
    {
        var firstSlot = new FieldDefinition(
            "First",
            FieldAttributes.Assembly | FieldAttributes.Static | FieldAttributes.InitOnly,
            module.TypeSystem.Int32
        );
        var initializer = new MethodDefinition(
            ".cctor",
            MethodAttributes.Static | MethodAttributes.SpecialName | MethodAttributes.RTSpecialName,
            module.TypeSystem.Void
        );
        var code = initializer.Body.GetILProcessor();
        code.Emit(OpCodes.Ldstr, key);
        code.Emit(OpCodes.Ldc_I4, methods);
        code.Emit(OpCodes.Call, new AgentCalls(module).Register);
        code.Emit(OpCodes.Stsfld, firstSlot);
        code.Emit(OpCodes.Ret);
        module.Types.Add(
            new TypeDefinition("", "<Slots>", TypeAttributes.Abstract | TypeAttributes.Sealed, module.TypeSystem.Object)
            {
                Fields = { firstSlot },
                Methods = { initializer },
            }
        );
        return firstSlot;
    }
}
