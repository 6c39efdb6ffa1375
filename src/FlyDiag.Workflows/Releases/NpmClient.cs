using System.Globalization;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Workflows.Releases;

internal sealed class NpmClient(string name, ClientProgram npm) : IPackageClient
{
    private const string Settings = ".npmrc";

    public async Task<IReadOnlyList<PublishedVersion>> VersionsAsync(CancellationToken cancellation)
    {
        var package = await npm.AskAsync(name, ["npm", "view", "--json", name], cancellation);
        var versions = package.At("versions");

        // A lone version is not printed as a list.
        return ClientProgram.InOrder(versions.Items().Append(versions).Select(version => version.Text()), version =>
            DateTimeOffset.TryParse(package.At("time", version).Text(), CultureInfo.InvariantCulture, out var date)
                ? date
                : null
        );
    }

    public async Task<SubjectFailure?> InstallAsync(string version, string folder, CancellationToken cancellation)
    {
        // With --prefix, npm looks for the project's settings there. They may hold a token, so they do not stay.
        var (settings, copy) = (Path.Combine(npm.Directory, Settings), Path.Combine(folder, Settings));
        SubjectFailure? failure;
        try
        {
            if (File.Exists(settings))
            {
                File.Copy(settings, copy);
            }

            string[] options = ["--prefix", folder, "--no-save", "--no-package-lock", "--no-audit", "--no-fund"];
            failure = await npm.RunAsync(["npm", "install", .. options, $"{name}@{version}"], [], cancellation);
        }
        finally
        {
            File.Delete(copy);
        }

        if (failure is null && !OperatingSystem.IsWindows())
        {
            LinkOwnFiles(folder);
        }

        return failure;
    }

    /// <summary>So that <c>{release}/lib</c> is the package's own <c>lib</c>.</summary>
    private void LinkOwnFiles(string folder)
    {
        var package = Path.Combine("node_modules", name);
        foreach (var entry in new DirectoryInfo(Path.Combine(folder, package)).EnumerateFileSystemInfos())
        {
            if (Path.Combine(folder, entry.Name) is var link && !Path.Exists(link))
            {
                File.CreateSymbolicLink(link, Path.Combine(package, entry.Name));
            }
        }
    }
}
