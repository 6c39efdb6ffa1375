namespace FlyDiag.Reporting.Commits;

/// <summary>The cases that differ only in size.</summary>
internal sealed record Family(string? Language, string? Shape, string? Scenario)
{
    /// <summary>"csharp/plain", or "python files" for a user's own.</summary>
    public string Files => Shape is null ? $"{Language} files".Trim() : $"{Language}/{Shape}".TrimStart('/');

    public string Name => Scenario is null ? Files : $"{Files}, {Scenario}";
}
