using FlyDiag.Measuring;

namespace FlyDiag.Workflows.Releases;

/// <param name="Date">When it was published, where the client tells.</param>
internal sealed record PublishedVersion(string Version, bool IsPreRelease, DateTimeOffset? Date = null);

/// <summary>The user's own tool for one kind of package, with the user's own sources.</summary>
internal interface IPackageClient
{
    /// <summary>Oldest first.</summary>
    Task<IReadOnlyList<PublishedVersion>> VersionsAsync(CancellationToken cancellation);

    /// <summary>Null if it succeeded.</summary>
    Task<SubjectFailure?> InstallAsync(string version, string folder, CancellationToken cancellation);
}
