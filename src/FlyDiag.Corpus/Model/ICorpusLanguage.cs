namespace FlyDiag.Corpus;

/// <summary>The seeded generator of one language.</summary>
public interface ICorpusLanguage
{
    /// <summary>The LSP language id.</summary>
    string Id { get; }

    /// <summary>The name under which a server is given any of the files, beside <see cref="ProjectFiles"/>.</summary>
    string FileName { get; }

    IReadOnlyList<string> Shapes { get; }

    IReadOnlyList<int> Sizes { get; }

    /// <summary>What the language's servers need in the workspace, by relative path.</summary>
    IReadOnlyDictionary<string, string> ProjectFiles { get; }

    /// <summary>What that file holds on disk: as little as the language allows.</summary>
    string TextOnDisk => "";

    /// <summary>Null where the language's servers see no unsaved change in another file.</summary>
    SecondFile? SecondFile => null;

    CorpusFile Generate(string shape, int lines);
}
