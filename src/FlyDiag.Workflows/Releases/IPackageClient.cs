using FlyDiag.Measuring;

namespace FlyDiag.Workflows.Releases;

/// <param name="Date">When the version was published, or null if the client does not report that.</param>
internal sealed record PublishedVersion(string Version, bool IsPreRelease, DateTimeOffset? Date = null);

/// <param name="Failure">Why the install failed, or null if it succeeded.</param>
/// <param name="Caveat">
/// How the install differs from what the release's users got, or null. It is shown as a warning in every command that
/// uses the install.
/// </param>
internal sealed record Installation(SubjectFailure? Failure, string? Caveat = null);

/// <summary>Lists and installs the versions of one package, with the user's own tool and package sources.</summary>
internal interface IPackageClient
{
    /// <summary>
    /// Anything besides the package and version that decides the outcome of an install. A cached install is reused only
    /// if its recipe is the same.
    /// </summary>
    string Recipe { get; }

    /// <summary>Returns the published versions, oldest first.</summary>
    Task<IReadOnlyList<PublishedVersion>> VersionsAsync(CancellationToken cancellation);

    Task<Installation> InstallAsync(PublishedVersion version, string folder, CancellationToken cancellation);
}
