namespace FlyDiag.Corpus.Generation;

/// <summary>The role of a fragment, which is the first word of its heading in a <c>.fragments</c> file.</summary>
internal enum FragmentKind
{
    /// <summary>The top of the file. A header that is tagged with the shape is preferred to the untagged one.</summary>
    Header,

    /// <summary>A data type and the class, or group of functions, that works on it. Members go inside.</summary>
    Type,

    /// <summary>A member that has no hole to fill.</summary>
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
    /// A statement whose warning the <see cref="Suppression"/> silences. Only languages in which an annotation can
    /// silence the compiler have one.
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
