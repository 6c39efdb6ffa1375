using Mono.Cecil;
using Mono.Cecil.Cil;

namespace FlyDiag.Counting.DotNet;

/// <summary>
/// Copies <see cref="Agent"/> into System.Private.CoreLib, the one assembly that all others can call.
/// </summary>
internal sealed class AgentCopier(ModuleDefinition coreLib)
{
    /// <summary>The copy of each of the agent's fields and methods, by its original.</summary>
    private readonly Dictionary<object, object> copies = [];

    public void Copy()
    {
        using var harness = ModuleDefinition.ReadModule(typeof(Agent).Assembly.Location);
        var source = harness.GetType(typeof(Agent).FullName);
        var agent = new TypeDefinition(
            source.Namespace,
            source.Name,
            source.Attributes | TypeAttributes.Public,
            coreLib.GetType("System.Object")
        );
        coreLib.Types.Add(agent);
        foreach (var field in source.Fields.Where(field => !field.IsLiteral))
        {
            agent.Fields.Add(Declare(field));
        }

        var methods = source.Methods.Where(method => !method.IsConstructor).ToList();
        methods.ForEach(method => agent.Methods.Add(Declare(method)));
        foreach (var method in methods.Where(method => method.HasBody))
        {
            CopyBody(method.Body, ((MethodDefinition)copies[method]).Body);
        }
    }

    private FieldDefinition Declare(FieldDefinition field)
    {
        var copy = new FieldDefinition(field.Name, field.Attributes, Map(field.FieldType));
        foreach (var attribute in field.CustomAttributes)
        {
            if (attribute.AttributeType.Name == "ThreadStaticAttribute")
            {
                copy.CustomAttributes.Add(new CustomAttribute(Map(attribute.Constructor)));
            }
        }

        copies[field] = copy;
        return copy;
    }

    private MethodDefinition Declare(MethodDefinition method)
    {
        var copy = new MethodDefinition(method.Name, method.Attributes, Map(method.ReturnType))
        {
            ImplAttributes = method.ImplAttributes,
        };
        CopyParameters(method, copy);
        if (method.PInvokeInfo is { } native)
        {
            coreLib.ModuleReferences.Add(new ModuleReference(native.Module.Name));
            copy.PInvokeInfo = new PInvokeInfo(native.Attributes, native.EntryPoint, coreLib.ModuleReferences[^1]);
        }

        copies[method] = copy;
        return copy;
    }

    /// <summary>
    /// Moves the instruction objects to the target instead of cloning them, so that branches and exception handlers
    /// keep their targets.
    /// </summary>
    private void CopyBody(MethodBody source, MethodBody target)
    {
        target.InitLocals = source.InitLocals;
        foreach (var variable in source.Variables)
        {
            variable.VariableType = Map(variable.VariableType);
            target.Variables.Add(variable);
        }

        foreach (var instruction in source.Instructions)
        {
            instruction.Operand = instruction.Operand switch
            {
                { } member when copies.TryGetValue(member, out var copy) => copy,
                TypeReference type => Map(type),
                MethodReference method => Map(method),
                FieldReference field => new FieldReference(field.Name, Map(field.FieldType), Map(field.DeclaringType)),
                ParameterDefinition parameter => target.Method.Parameters[parameter.Index],
                var operand => operand,
            };
            target.Instructions.Add(instruction);
        }

        foreach (var handler in source.ExceptionHandlers)
        {
            handler.CatchType = handler.CatchType is null ? null : Map(handler.CatchType);
            target.ExceptionHandlers.Add(handler);
        }
    }

    private MethodReference Map(MethodReference method)
    {
        if (method is GenericInstanceMethod generic)
        {
            var instance = new GenericInstanceMethod(Map(generic.ElementMethod));
            generic.GenericArguments.ToList().ForEach(argument => instance.GenericArguments.Add(Map(argument)));
            return instance;
        }

        var copy = new MethodReference(method.Name, Map(method.ReturnType), Map(method.DeclaringType))
        {
            HasThis = method.HasThis,
            CallingConvention = method.CallingConvention,
        };
        foreach (var parameter in method.GenericParameters)
        {
            copy.GenericParameters.Add(new GenericParameter(parameter.Name, copy));
        }

        CopyParameters(method, copy);
        return copy;
    }

    private void CopyParameters(MethodReference source, MethodReference target)
    {
        foreach (var parameter in source.Parameters)
        {
            target.Parameters.Add(new ParameterDefinition(Map(parameter.ParameterType)));
        }
    }

    /// <summary>Returns the equivalent of a type in the subject's System.Private.CoreLib.</summary>
    private TypeReference Map(TypeReference type)
    {
        switch (type)
        {
            case GenericInstanceType generic:
                var instance = new GenericInstanceType(Map(generic.ElementType));
                generic.GenericArguments.ToList().ForEach(argument => instance.GenericArguments.Add(Map(argument)));
                return instance;
            case GenericParameter:
                // A signature records only the position of a generic parameter, so there is nothing to map.
                return type;
            case ArrayType array:
                return new ArrayType(Map(array.ElementType));
            case PointerType pointer:
                return new PointerType(Map(pointer.ElementType));
            case ByReferenceType reference:
                return new ByReferenceType(Map(reference.ElementType));
            case PinnedType pinned:
                return new PinnedType(Map(pinned.ElementType));
            case RequiredModifierType modified:
                return new RequiredModifierType(Map(modified.ModifierType), Map(modified.ElementType));
            default:
                return coreLib.GetType(type.FullName)
                    ?? throw new CountingException($"its version of .NET lacks {type.FullName}");
        }
    }
}
