namespace FlyDiag.Corpus;

/// <summary>The seeded generator of one language.</summary>
public interface ICorpusLanguage
{
    /// <summary>The LSP language id.</summary>
    string Id { get; }

    /// <summary>
    /// The name that any generated file has in a server's workspace, beside the <see cref="ProjectFiles"/>.
    /// </summary>
    string FileName { get; }

    IReadOnlyList<string> Shapes { get; }

    IReadOnlyList<int> Sizes { get; }

    /// <summary>The files that the language's servers need in the workspace, by relative path.</summary>
    IReadOnlyDictionary<string, string> ProjectFiles { get; }

    /// <summary>
    /// The text that the file <c>FileName</c> has on disk. It is as short as the language allows, so that a server
    /// learns the generated text only when the file is opened.
    /// </summary>
    string TextOnDisk => "";

    /// <summary>
    /// The second file for the <c>dependent</c> scenario, or null if the language's servers do not see unsaved changes
    /// in another file.
    /// </summary>
    SecondFile? SecondFile => null;

    CorpusFile Generate(string shape, int lines);
}
