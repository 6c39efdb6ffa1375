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
/// <param name="Line">The 1-based line of the mistake.</param>
/// <param name="Code">The code under which the language's reference compiler reports the mistake.</param>
/// <param name="UndefinedName">
/// The undefined name that the mistake uses, or null for any other kind of mistake. The name occurs once on its line. A
/// sample renames it, so that the error can be recognised as that sample's.
/// </param>
public sealed record PlantedDiagnostic(int Line, bool IsError, string Code, string? UndefinedName);

/// <summary>The place where the <c>edit</c> scenario types a line, and the text that it types.</summary>
/// <param name="Line">The 1-based line before which the new line goes, inside a function body.</param>
/// <param name="Insert">
/// The text of the new line, without a line break. <c>{marker}</c> stands for an undefined name.
/// </param>
public sealed record EditSite(int Line, string Insert);

/// <summary>
/// A small file that the <c>dependent</c> scenario puts beside a generated file. The second file defines a name that
/// the generated file uses.
/// </summary>
/// <param name="Line">The 1-based line before which <paramref name="Define"/> is inserted.</param>
/// <param name="Use">
/// The statement that uses the name, without indentation. It is inserted at the generated file's edit site.
/// </param>
public sealed record SecondFile(string FileName, string Text, int Line, string Define, string Use)
{
    /// <summary>Project files that replace the language's project files of the same name.</summary>
    public IReadOnlyDictionary<string, string> ProjectFiles { get; init; } = new Dictionary<string, string>();
}
