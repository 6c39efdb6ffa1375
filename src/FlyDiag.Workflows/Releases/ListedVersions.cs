using System.Text.RegularExpressions;
using FlyDiag.Configuration;

namespace FlyDiag.Workflows.Releases;

/// <summary>
/// The client for a package that is on neither npm nor NuGet. The configuration lists the versions, and has the command
/// that installs one.
/// </summary>
internal sealed partial class ListedVersions(ReleaseSource source, ClientProgram program) : IPackageClient
{
    public string Recipe => "";

    public Task<IReadOnlyList<PublishedVersion>> VersionsAsync(CancellationToken cancellation) =>
        Task.FromResult<IReadOnlyList<PublishedVersion>>([
            .. source.Versions.Select(version => new PublishedVersion(version, IsPreRelease: false)),
        ]);

    public async Task<Installation> InstallAsync(
        PublishedVersion version,
        string folder,
        CancellationToken cancellation
    )
    {
        var command = source.Install.Select(part =>
            Placeholder().Replace(part, match => match.Value == "{version}" ? version.Version : folder)
        );
        return new Installation(await program.RunAsync([.. command], [], cancellation));
    }

    [GeneratedRegex(@"\{(version|release)\}")]
    private static partial Regex Placeholder();
}
