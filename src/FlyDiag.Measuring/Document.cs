namespace FlyDiag.Measuring;

/// <summary>A source file to measure, and the edit that the harness makes in it.</summary>
/// <param name="Path">
/// The file's path, either absolute or relative to the subject's workspace. Only the <c>save</c> scenario writes the
/// file, and only in a copy of the workspace.
/// </param>
/// <param name="EditLine">The line (1-based) before which the edit is inserted.</param>
/// <param name="Insert">
/// The text that the edit inserts. <see cref="MarkerPlaceholder"/> in it stands for a new undefined name.
/// </param>
public sealed record Document(string Language, string Path, string Text, int EditLine, string Insert)
{
    public const string MarkerPlaceholder = "{marker}";

    /// <summary>The shape of a corpus file, or null for a user's file.</summary>
    public string? Shape { get; init; }

    /// <summary>
    /// The mistakes that are known to be in the text. Null for a user's file, whose errors the harness learns from the
    /// subject.
    /// </summary>
    public IReadOnlyList<Plant>? Planted { get; init; }

    /// <summary>The code that a diagnostic must have to stop the clock, or null if any code will do.</summary>
    public string? Expect { get; init; }

    public IReadOnlyList<OpenFile> AlsoOpen { get; init; } = [];

    public Dependency? Dependency { get; init; }

    public int LineCount { get; } = TextLines.Of(Text).Length;
}

/// <summary>A mistake that was put into a corpus file on purpose, and that a subject should report.</summary>
/// <param name="Line">The line of the mistake (1-based).</param>
/// <param name="UndefinedName">The undefined name, or null if the mistake is of another kind.</param>
public sealed record Plant(int Line, bool IsError, string Code, string? UndefinedName);

/// <summary>A document that is open in the editor, and never changed.</summary>
public sealed record OpenFile(string Path, string Language, string Text);

/// <summary>
/// A second document, which defines a name that the measured document uses in the <c>dependent</c> scenario.
/// </summary>
/// <param name="Line">The line (1-based) before which <paramref name="Define"/> is inserted.</param>
/// <param name="Use">
/// The line that uses the name. It is inserted into the measured document in place of the usual edit.
/// </param>
public sealed record Dependency(string Path, string Text, int Line, string Define, string Use);
