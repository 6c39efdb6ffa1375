using System.Text.RegularExpressions;
using FlyDiag.Configuration;

namespace FlyDiag.Workflows.Releases;

/// <summary>Any other kind of package: the configuration lists the versions, and says how to install one.</summary>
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
    ) =>
        new(
            await program.RunAsync(
                [
                    .. source.Install.Select(part =>
                        Placeholder().Replace(part, match => match.Value == "{version}" ? version.Version : folder)
                    ),
                ],
                [],
                cancellation
            )
        );

    [GeneratedRegex(@"\{(version|release)\}")]
    private static partial Regex Placeholder();
}
