namespace FlyDiag.Corpus;

/// <summary>
/// One generated source file. <paramref name="Text"/> has exactly <paramref name="Lines"/> lines, each ended by LF.
/// </summary>
public sealed record CorpusFile(
    string Language,
    string Shape,
    int Lines,
    string Text,
    IReadOnlyList<PlantedDiagnostic> Planted,
    EditSite Edit
);

/// <summary>A mistake that the generator made on purpose, as a statement on a line of its own.</summary>
/// <param name="Line">1-based.</param>
/// <param name="Code">The reference compiler's name for it.</param>
/// <param name="UndefinedName">
/// For a use of an undefined name: that name, which stands once on its line. A sample renames it to make the error its
/// own.
/// </param>
public sealed record PlantedDiagnostic(int Line, bool IsError, string Code, string? UndefinedName);

/// <summary>Where the <c>edit</c> scenario types.</summary>
/// <param name="Line">The new line goes before this one (1-based), inside a function body.</param>
/// <param name="Insert">The new line without its ending; <c>{marker}</c> stands for an undefined name.</param>
public sealed record EditSite(int Line, string Insert);

/// <summary>A small file beside any of the generated ones, for the scenario <c>dependent</c>.</summary>
/// <param name="Line"><paramref name="Define"/> goes before this line (1-based).</param>
/// <param name="Use">Without indentation; it goes to the generated file's edit site.</param>
public sealed record SecondFile(string FileName, string Text, int Line, string Define, string Use)
{
    /// <summary>Replace the language's project files of the same name.</summary>
    public IReadOnlyDictionary<string, string> ProjectFiles { get; init; } = new Dictionary<string, string>();
}
