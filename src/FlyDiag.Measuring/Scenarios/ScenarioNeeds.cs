namespace FlyDiag.Measuring.Scenarios;

/// <summary>What must be set up for a scenario. Cases share a workspace only where their needs are equal.</summary>
internal readonly record struct ScenarioNeeds
{
    /// <summary>Whether the scenario writes its document to disk, and so needs a copy of a user's workspace.</summary>
    public bool SavesFiles { get; init; }

    /// <summary>
    /// Whether the scenario itself opens and changes the document's <see cref="Document.Dependency"/>.
    /// </summary>
    public bool ChangesDependency { get; init; }

    /// <summary>Whether each case of the scenario needs a new process, on which no other case has run.</summary>
    public bool StartsNewProcess { get; init; }

    /// <summary>Whether the scenario has no special needs, and so can use the workspace as it is.</summary>
    public bool IsEmpty => this == default;

    public bool AreMetBy(Document document) => !ChangesDependency || document.Dependency is not null;
}
