namespace FlyDiag.Corpus.Generation;

internal enum FragmentKind
{
    /// <summary>The top of the file. One tagged with the shape is preferred to the untagged one.</summary>
    Header,

    /// <summary>A data type and the class, or group of functions, that works on it. Members go inside.</summary>
    Type,

    /// <summary>A member that is complete as it stands.</summary>
    Member,

    /// <summary>
    /// A member with statements inside. It declares and uses <c>%items%</c>, <c>%limit%</c>, <c>%label%</c> and
    /// <c>%total%</c>.
    /// </summary>
    Function,

    Statement,

    /// <summary>A statement with statements inside.</summary>
    Block,

    /// <summary>The annotation above a suppressed function.</summary>
    Suppression,

    /// <summary>
    /// A statement whose warning the <see cref="Suppression"/> silences, where an annotation can silence the compiler.
    /// </summary>
    Silenced,

    /// <summary>The line that the <c>edit</c> scenario types.</summary>
    Edit,

    /// <summary>A planted use of <c>%undefined%</c>.</summary>
    Undefined,

    /// <summary>Any other planted error.</summary>
    Error,

    Warning,
}
