using Mono.Cecil;

namespace FlyDiag.Counting.DotNet;

/// <summary>The references through which a rewritten module calls the methods of <see cref="Agent"/>.</summary>
internal sealed class AgentCalls
{
    public const string CoreLib = "System.Private.CoreLib";

    private readonly TypeReference agent;
    private readonly TypeSystem types;

    public AgentCalls(ModuleDefinition module)
    {
        types = module.TypeSystem;
        agent =
            module.Assembly.Name.Name == CoreLib
                ? module.GetType(typeof(Agent).FullName)
                : new TypeReference(typeof(Agent).Namespace, nameof(Agent), module, CoreLibOf(module));
        Enter = Method(nameof(Agent.Enter), new PointerType(types.Int64), types.Int32);
        Visit = Method(nameof(Agent.Visit), new PointerType(types.Int64), types.Int32);
        RunningNode = Method(nameof(Agent.RunningNode), new PointerType(types.Int64));
    }

    public MethodReference Enter { get; }

    public MethodReference Visit { get; }

    public MethodReference RunningNode { get; }

    public MethodReference Register =>
        Method(nameof(Agent.Register), types.Int32, types.String, types.String, types.Int32);

    public MethodReference CodeOfAnalyzer => Method(nameof(Agent.CodeOfAnalyzer), types.Int32, types.Object);

    public MethodReference Hold => Method(nameof(Agent.Hold), types.Void, types.Object);

    public MethodReference CopyOf => Method(nameof(Agent.CopyOf), types.String, types.String);

    public MethodReference OriginalOf => Method(nameof(Agent.OriginalOf), types.String, types.String);

    public MethodReference CopyOfImage(TypeReference bytes) => Method(nameof(Agent.CopyOfImage), bytes, bytes, bytes);

    public MethodReference Writing(TypeReference bytes) => Method(nameof(Agent.Writing), types.Void, bytes);

    /// <summary>Returns the module's reference to System.Private.CoreLib, and adds one if it has none.</summary>
    private static AssemblyNameReference CoreLibOf(ModuleDefinition module)
    {
        if (module.AssemblyReferences.All(reference => reference.Name != CoreLib))
        {
            module.AssemblyReferences.Add(new AssemblyNameReference(CoreLib, new Version(0, 0, 0, 0)));
        }

        return module.AssemblyReferences.First(reference => reference.Name == CoreLib);
    }

    private MethodReference Method(string name, TypeReference result, params TypeReference[] parameters)
    {
        var method = new MethodReference(name, result, agent);
        Array.ForEach(parameters, parameter => method.Parameters.Add(new ParameterDefinition(parameter)));
        return method;
    }
}
