namespace FlyDiag.Corpus.Generation;

/// <summary>For how long a placeholder keeps its name, and where that name is unique.</summary>
internal enum Extent
{
    /// <summary>Kept for a type, unique in the file.</summary>
    Type,

    /// <summary>Kept for a type.</summary>
    Field,

    /// <summary>Kept for a member, unique in the file.</summary>
    Member,

    /// <summary>Kept for a member.</summary>
    Parameter,

    /// <summary>Kept for a fragment, unique in the member.</summary>
    Local,

    /// <summary>Kept for a fragment, unique in the file.</summary>
    Unique,
}
