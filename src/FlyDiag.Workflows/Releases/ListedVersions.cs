using System.Text.RegularExpressions;
using FlyDiag.Configuration;
using FlyDiag.Measuring;

namespace FlyDiag.Workflows.Releases;

/// <summary>Any other kind of package: the configuration lists the versions, and says how to install one.</summary>
internal sealed partial class ListedVersions(ReleaseSource source, ClientProgram program) : IPackageClient
{
    public Task<IReadOnlyList<PublishedVersion>> VersionsAsync(CancellationToken cancellation) =>
        Task.FromResult<IReadOnlyList<PublishedVersion>>([
            .. source.Versions.Select(version => new PublishedVersion(version, IsPreRelease: false)),
        ]);

    public Task<SubjectFailure?> InstallAsync(string version, string folder, CancellationToken cancellation) =>
        program.RunAsync(
            [
                .. source.Install.Select(part =>
                    Placeholder().Replace(part, match => match.Value == "{version}" ? version : folder)
                ),
            ],
            [],
            cancellation
        );

    [GeneratedRegex(@"\{(version|release)\}")]
    private static partial Regex Placeholder();
}
