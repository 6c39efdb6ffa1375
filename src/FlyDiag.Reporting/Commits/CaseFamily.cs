namespace FlyDiag.Reporting.Commits;

/// <summary>A group of cases that differ only in the size of the file.</summary>
internal sealed record CaseFamily(string? Language, string? Shape, string? Scenario)
{
    /// <summary>The kind of file: "csharp/plain" for the corpus, or "python files" for a user's own files.</summary>
    public string Files => Shape is null ? $"{Language} files".Trim() : $"{Language}/{Shape}".TrimStart('/');

    public string Name => Scenario is null ? Files : $"{Files}, {Scenario}";
}
