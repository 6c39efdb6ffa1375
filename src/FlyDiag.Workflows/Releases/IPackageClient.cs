using FlyDiag.Measuring;

namespace FlyDiag.Workflows.Releases;

/// <param name="Date">When it was published, where the client tells.</param>
internal sealed record PublishedVersion(string Version, bool IsPreRelease, DateTimeOffset? Date = null);

/// <param name="Failure">Null if it succeeded.</param>
/// <param name="Caveat">How it differs from what the release's users got. It is told at every use.</param>
internal sealed record Installation(SubjectFailure? Failure, string? Caveat = null);

/// <summary>The user's own tool for one kind of package, with the user's own sources.</summary>
internal interface IPackageClient
{
    /// <summary>What else decides the outcome of an install. One that was made otherwise is made again.</summary>
    string Recipe { get; }

    /// <summary>Oldest first.</summary>
    Task<IReadOnlyList<PublishedVersion>> VersionsAsync(CancellationToken cancellation);

    Task<Installation> InstallAsync(PublishedVersion version, string folder, CancellationToken cancellation);
}
