using System.Collections.Immutable;
using System.Globalization;
using FlyDiag.Input;

namespace FlyDiag.Workflows.Git;

/// <summary>Runs git in one folder.</summary>
internal sealed record GitCommand(string Folder)
{
    /// <summary>
    /// The variables that stop git from fetching. Without them, a partial clone fetches any missing object that it is
    /// asked for, which writes to the user's repository.
    /// </summary>
    private static readonly ImmutableDictionary<string, string?> NoFetching = ImmutableDictionary<string, string?>
        .Empty.Add("GIT_NO_LAZY_FETCH", "1")
        .Add("GIT_ALLOW_PROTOCOL", "none");

    private static readonly ImmutableDictionary<string, string?> CommonVariables = new Dictionary<string, string?>
    {
        // Without optional locks, "status" does not rewrite the index.
        ["GIT_OPTIONAL_LOCKS"] = "0",

        // The harness recognises one of git's messages by its text, so the messages must be in English.
        ["LANGUAGE"] = "en",

        // A git hook sets these variables, which would point git at the user's repository from any folder.
        ["GIT_DIR"] = null,
        ["GIT_WORK_TREE"] = null,
        ["GIT_INDEX_FILE"] = null,
    }.ToImmutableDictionary();

    public ImmutableDictionary<string, string?> Variables { get; init; } = NoFetching;

    /// <summary>
    /// Returns a command that may reach remotes, with further git settings. The settings are passed as environment
    /// variables, so that no credential is written to disk.
    /// </summary>
    public GitCommand Fetching(IEnumerable<(string Key, string Value)> settings)
    {
        var variables = Variables.RemoveRange(NoFetching.Keys).ToBuilder();
        variables["GIT_NO_LAZY_FETCH"] = null;
        variables["GIT_TERMINAL_PROMPT"] = "0";
        var count = int.TryParse(Environment.GetEnvironmentVariable("GIT_CONFIG_COUNT"), out var inherited)
            ? inherited
            : 0;
        foreach (var (key, value) in settings)
        {
            variables[$"GIT_CONFIG_KEY_{count}"] = key;
            variables[$"GIT_CONFIG_VALUE_{count++}"] = value;
        }

        variables["GIT_CONFIG_COUNT"] = count.ToString(CultureInfo.InvariantCulture);
        return this with { Variables = variables.ToImmutable() };
    }

    /// <summary>Returns git's output. If git fails, throws an exception that quotes git's message.</summary>
    public async Task<string> AskAsync(string[] arguments, CancellationToken cancellation)
    {
        var result = await RunAsync(arguments, cancellation);
        return result.IsSuccess
            ? result.StandardOutput.TrimEnd()
            : throw new InputException($"git {arguments[0]} failed: {result.StandardError.Trim()}");
    }

    /// <summary>Returns git's output, or null if git fails.</summary>
    public async Task<string?> TryAsync(string[] arguments, CancellationToken cancellation) =>
        await RunAsync(arguments, cancellation) is { IsSuccess: true } result ? result.StandardOutput.TrimEnd() : null;

    public async Task<string[]> LinesAsync(string[] arguments, CancellationToken cancellation) =>
        (await AskAsync(arguments, cancellation)).Split(
            arguments.Contains("-z") ? '\0' : '\n',
            StringSplitOptions.RemoveEmptyEntries
        );

    public Task<string?> TryResolveAsync(string revision, CancellationToken cancellation) =>
        TryAsync(["rev-parse", "--verify", "--quiet", "--end-of-options", $"{revision}^{{commit}}"], cancellation);

    public Task<ProgramResult> RunAsync(string[] arguments, CancellationToken cancellation) =>
        new ExternalProgram(["git", .. arguments])
        {
            Folder = Folder,
            Variables = CommonVariables.SetItems(Variables),
        }.RunAsync(cancellation);
}
