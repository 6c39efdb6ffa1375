namespace FlyDiag.Measuring;

/// <param name="Path">
/// Absolute, or relative to the subject's workspace. Only the scenario save writes there, in a copy.
/// </param>
/// <param name="EditLine">The edit goes before this line (1-based).</param>
/// <param name="Insert">What the edit types, with <see cref="MarkerPlaceholder"/> for a new undefined name.</param>
public sealed record Document(string Language, string Path, string Text, int EditLine, string Insert)
{
    public const string MarkerPlaceholder = "{marker}";

    /// <summary>Null for a user's file.</summary>
    public string? Shape { get; init; }

    /// <summary>
    /// The mistakes known to be in the text; null for a user's file, whose errors are learnt from the subject.
    /// </summary>
    public IReadOnlyList<Plant>? Planted { get; init; }

    /// <summary>Only a diagnostic with this code stops the clock.</summary>
    public string? Expect { get; init; }

    public IReadOnlyList<OpenFile> AlsoOpen { get; init; } = [];

    public Dependency? Dependency { get; init; }

    public int LineCount { get; } = TextLines.Of(Text).Length;
}

/// <param name="Line">1-based.</param>
/// <param name="UndefinedName">Where the mistake is an undefined name: that name.</param>
public sealed record Plant(int Line, bool IsError, string Code, string? UndefinedName);

/// <summary>A document that is open in the editor, and never changed.</summary>
public sealed record OpenFile(string Path, string Language, string Text);

/// <summary>A second document, which defines a name for the first.</summary>
/// <param name="Line"><paramref name="Define"/> goes before this line (1-based).</param>
/// <param name="Use">Goes into the first document, in place of its edit.</param>
public sealed record Dependency(string Path, string Text, int Line, string Define, string Use);
