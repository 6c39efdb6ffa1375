using FlyDiag.Input;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace FlyDiag.Counting.DotNet;

/// <summary>Rewrites one of the subject's assemblies to count its work. Each counted method gets a number.</summary>
internal static class SubjectRewriter
{
    /// <summary>Writes the rewritten assembly, and returns its functions, indexed by their numbers.</summary>
    /// <param name="key">The cache key, by which the agent will identify the assembly to the harness.</param>
    public static List<CountedFunction> Rewrite(string source, string target, string key)
    {
        using var module = AssemblyFile.Read(source);
        using var symbols = new PortableSymbols(source);
        var methods = module.GetTypes().SelectMany(type => type.Methods).Where(BlockCounting.IsWorthCounting).ToList();
        var functions = methods.ConvertAll(method => FunctionOf(method, symbols));
        var firstCode = AddRegistration(module, key, methods.Count);
        var counting = new BlockCounting(module);
        foreach (var (index, method) in methods.Index())
        {
            counting.CountForItself(method, firstCode, index);
        }

        AssemblyFile.Write(module, target);
        return functions;
    }

    private static CountedFunction FunctionOf(MethodDefinition method, PortableSymbols symbols)
    {
        var place = symbols.PlaceOf(method.MetadataToken.ToInt32());
        var name = SourceNames.Of($"{method.DeclaringType.FullName}.{method.Name}");
        return new CountedFunction(name, place?.File, place?.Line)
        {
            Module = $"{method.Module.Assembly.Name.Name}.dll",
        };
    }

    /// <summary>
    /// Adds a type whose static constructor registers the assembly with the agent. Returns the field in which that
    /// constructor stores the code that identifies the assembly's first method.
    /// </summary>
    private static FieldDefinition AddRegistration(ModuleDefinition module, string key, int methods)
    {
        var firstCode = new FieldDefinition(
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
        code.Emit(OpCodes.Ldstr, module.Assembly.Name.Name);
        code.Emit(OpCodes.Ldc_I4, methods);
        code.Emit(OpCodes.Call, new AgentCalls(module).Register);
        code.Emit(OpCodes.Stsfld, firstCode);
        code.Emit(OpCodes.Ret);
        module.Types.Add(
            new TypeDefinition("", "<Codes>", TypeAttributes.Abstract | TypeAttributes.Sealed, module.TypeSystem.Object)
            {
                Fields = { firstCode },
                Methods = { initializer },
            }
        );
        return firstCode;
    }
}
