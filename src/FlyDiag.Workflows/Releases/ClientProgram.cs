using System.Text;
using System.Text.Json;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Processes;
using NuGet.Versioning;

namespace FlyDiag.Workflows.Releases;

/// <summary>
/// Runs a package client, such as npm, in the configuration's folder, so that the client finds the user's settings.
/// </summary>
internal sealed class ClientProgram(string directory, IProgressListener progress)
{
    public string Directory => directory;

    public void Warn(string text) => progress.Warn(text);

    /// <summary>
    /// Sorts versions, oldest first. Texts that are not valid versions are dropped, so that none can be taken for an
    /// option or a path in a later command.
    /// </summary>
    public static List<PublishedVersion> InOrder(IEnumerable<string?> versions, Func<string, DateTimeOffset?> dateOf) =>
        [
            .. from text in versions.Distinct()
            let version = NuGetVersion.TryParse(text, out var parsed) ? parsed : null
            where version is not null
            orderby version
            select new PublishedVersion(text, version.IsPrerelease, dateOf(text)),
        ];

    public Task<SubjectFailure?> RunAsync(
        IReadOnlyList<string> command,
        Dictionary<string, string> environment,
        CancellationToken cancellation
    ) => BuildStep.RunAsync(command, directory, environment, progress.BuildOutput, cancellation);

    /// <summary>Runs a command of the client, and returns the first JSON object that it prints.</summary>
    public async Task<JsonElement> AskAsync(string package, string[] command, CancellationToken cancellation)
    {
        var program = ProgramPath.Find(command[0], directory)
            ?? throw new InputException(
                $"the versions of {package} come from '{command[0]}', which is not on the PATH"
            );
        var result = await new ExternalProgram([program, .. command[1..]]) { Folder = directory }.RunAsync(
            cancellation
        );
        try
        {
            // The answer starts at the first brace: a client's first run may print a welcome message before it, and npm
            // 12 wraps it in a list.
            var start = result.StandardOutput.IndexOf('{', StringComparison.Ordinal);
            var answer = new Utf8JsonReader(Encoding.UTF8.GetBytes(result.StandardOutput[Math.Max(start, 0)..]));
            return result.IsSuccess && start >= 0 ? JsonElement.ParseValue(ref answer) : throw new JsonException();
        }
        catch (JsonException)
        {
            throw new InputException($"'{command[0]}' cannot list the versions of {package}: {result.OutputExcerpt}");
        }
    }
}
