namespace FlyDiag.Measuring.Scenarios;

/// <summary>What must be set up for a scenario. Cases share a workspace only where their needs are equal.</summary>
internal readonly record struct ScenarioNeeds
{
    /// <summary>It writes its document to disk, and so takes a copy of a user's workspace.</summary>
    public bool SavesFiles { get; init; }

    /// <summary>It opens and changes the document's <see cref="Document.Dependency"/> itself.</summary>
    public bool ChangesDependency { get; init; }

    /// <summary>It takes a fresh process and hundreds of rounds, and so is played only when it is named.</summary>
    public bool IsLongSession { get; init; }

    /// <summary>The workspace will do as it is.</summary>
    public bool AreNone => this == default;

    public bool AreMetBy(Document document) => !ChangesDependency || document.Dependency is not null;
}
