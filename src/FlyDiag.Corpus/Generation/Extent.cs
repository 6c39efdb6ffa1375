namespace FlyDiag.Corpus.Generation;

/// <summary>
/// Says in which scope a placeholder keeps standing for the same name, and in which scope that name is unique.
/// </summary>
internal enum Extent
{
    /// <summary>The name stays the same throughout a type, and is unique in the file.</summary>
    Type,

    /// <summary>The name stays the same throughout a type, and is unique in that type.</summary>
    Field,

    /// <summary>The name stays the same throughout a member, and is unique in the file.</summary>
    Member,

    /// <summary>The name stays the same throughout a member, and is unique in that member.</summary>
    Parameter,

    /// <summary>The name stays the same throughout a fragment, and is unique in the member.</summary>
    Local,

    /// <summary>The name stays the same throughout a fragment, and is unique in the file.</summary>
    Unique,
}
