using System.Text.Json.Nodes;
using FlyDiag.Configuration;
using FlyDiag.Corpus;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Probing;
using FlyDiag.Measuring.Processes;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Inspecting;

/// <summary>The arguments of the <c>init</c> command.</summary>
/// <param name="File">The user's file to measure, or null for the corpus.</param>
/// <param name="Command">The command that starts the user's own server. It is empty if there is none.</param>
/// <param name="Check">Whether to start the subjects, to find out which scenarios they support.</param>
internal sealed record InitRequest(
    string Path,
    string? Language,
    string? File,
    IReadOnlyList<string> Command,
    IReadOnlyList<string> Presets,
    bool Check
)
{
    /// <summary>
    /// Server settings for the first subject. They are merged with those of its preset, and take precedence.
    /// </summary>
    public JsonObject? Settings { get; init; }
}

/// <param name="Failures">The subjects that could not be measured in any scenario.</param>
internal sealed record InitResult(Config Config, IReadOnlyList<(string Subject, SubjectFailure Failure)> Failures)
{
    /// <summary>
    /// Whether the configuration was written. It is not written if no line was found on which the server reports an
    /// error.
    /// </summary>
    public bool IsWritten { get; init; } = true;
}

/// <summary>Writes a first configuration, and tries it.</summary>
internal sealed class InitWorkflow(InitRequest request, IProgressListener progress)
{
    private readonly string? preset = request.Command.Count > 0 ? Presets.For(request.Command) : null;

    private string Folder => Path.GetDirectoryName(Path.GetFullPath(request.Path))!;

    public async Task<InitResult> RunAsync(CancellationToken cancellation)
    {
        ConfigWriter.RequireAbsent(request.Path);
        var language = Language();

        // Each entry is the text of one TOML table. The user's own subject, if there is one, comes first.
        List<string> tables =
        [
            .. OwnSubjectTables(language, emptySettings: null),
            .. request.Presets.Distinct().Select(Presets.TextOf),
        ];
        if (request.Settings is { } given)
        {
            var own =
                tables.Count > 0
                    ? Parse(tables).Subjects[0].Settings as JsonObject ?? []
                    : throw new InputException("--settings needs a server: a command after --, or --preset");
            var merged = given
                .UnionBy(own, entry => entry.Key)
                .Select(entry => KeyValuePair.Create(entry.Key, entry.Value?.DeepClone()));
            tables[0] = ConfigWriter.WithSettings(tables[0], new JsonObject(merged));
        }

        var build = ProjectBuild.Propose(Folder, WordsForBuildGuess());
        if (build is not null && (request.Check || request.File is not null))
        {
            await BuildIfUnbuiltAsync(build, cancellation);
        }

        if (KotlinSetUp.AppliesTo(request))
        {
            tables = KotlinSetUp.TablesFor(request, progress);
        }
        else if (request.File is { } file)
        {
            var outcome = await SearchAsync(file, language!, tables, cancellation);
            if (
                outcome is { Found: null, MissingSettings.Count: > 0 }
                && request.Command.Count > 0
                && Parse(tables).Subjects[0].Settings is null
            )
            {
                progress.Note("Trying again, with empty settings for the sections that the server asked for");
                tables[0] = OwnSubjectTables(language, outcome.MissingSettings)[0];
                outcome = await SearchAsync(file, language!, tables, cancellation);
            }

            if (outcome.Found is not { } found)
            {
                return new InitResult(Parse(tables), [(Parse(tables).Subjects[0].Name, outcome.Failure!)])
                {
                    IsWritten = false,
                };
            }

            progress.Note($"The server reports line {found.Line}: {found.Message}");
            tables.Add(ConfigWriter.FileTable(NameOf(file), language!, found.Line, found.Insert));
        }

        var checks = await TryScenariosAsync(Parse(tables), cancellation);
        var usable = checks.FindAll(subject => subject.Checks.Any(check => check.Failure is null));
        var scenarios = ScenarioNames.Short.Where(scenario =>
            usable.Count > 0 && usable.All(subject => subject.Checks.Contains(new(scenario, Failure: null)))
        );

        // The build is added after the trials, since each trial would otherwise run it again.
        if (build is not null)
        {
            tables[0] = ConfigWriter.WithBuild(tables[0], build);
            progress.Note($"Each revision will be built with '{build}'; change 'build' if that is wrong");
        }

        var text = ConfigWriter.Text(tables, [.. scenarios]);
        ConfigWriter.Create(request.Path, text);
        var failures = checks.Except(usable).Select(subject => (subject.Subject, subject.Checks[0].Failure!));
        return new InitResult(ConfigReader.Parse(request.Path, text), [.. failures]);
    }

    /// <summary>
    /// Runs the build only if a file of the command is missing. A server that is already built is tried as it is, since
    /// the build command is only a guess.
    /// </summary>
    private async Task BuildIfUnbuiltAsync(string build, CancellationToken cancellation)
    {
        if (ProjectBuild.UnbuiltFile(Folder, request.Command) is not { } missing)
        {
            return;
        }

        progress.Note($"{missing} does not exist yet, so the server is built with '{build}'");
        var failure = await BuildStep.RunAsync(
            BuildStep.InShell(build),
            Folder,
            new Dictionary<string, string>(),
            progress.BuildOutput,
            cancellation
        );
        if (failure is not null)
        {
            progress.Warn($"{failure.Detail}; the server must be built before it can be tried");
        }
    }

    /// <summary>
    /// Returns the words from which the project's build is guessed, which are normally the command. A preset that
    /// mentions {release}, such as ESLint's, starts an installed server and has it load the project's own npm package.
    /// That package is what must be built, so package.json stands in for the command.
    /// </summary>
    private IReadOnlyList<string> WordsForBuildGuess() =>
        request is { Command: [], Presets: [var first, ..] }
        && Presets.TextOf(first).Contains("{release}", StringComparison.Ordinal)
            ? ["package.json"]
            : request.Command;

    /// <summary>
    /// Returns the language that the user named, or that the file or the preset implies. Throws if the arguments do not
    /// describe a server completely.
    /// </summary>
    private string? Language()
    {
        var presetName = preset;
        if (presetName is null && request.File is not null && request.Command.Count == 0)
        {
            presetName = request.Presets.ElementAtOrDefault(0);
        }

        var ofPreset = presetName is null ? null : Presets.SubjectOf(presetName).Language;
        var language = request.Language
            ?? (request.Command.Count > 0 ? LanguageIds.Of(request.File ?? "") : null)
            ?? ofPreset;
        var isComplete =
            request.Command.Count > 0
                ? language is not null
                : request.Language is null && (request.File is null || request.Presets.Count > 0);
        return isComplete || KotlinSetUp.AppliesTo(request)
            ? language
            : throw new InputException(
                "your own server needs both a language and a command: flydiag init --language ID -- COMMAND, "
                    + "or flydiag init FILE -- COMMAND (a known one: --preset NAME)"
            );
    }

    private string[] OwnSubjectTables(string? language, IReadOnlyList<string>? emptySettings) =>
        request.Command.Count == 0
            ? []
            : [ConfigWriter.SubjectTable(language!, request.Command, preset, emptySettings)];

    private Config Parse(IEnumerable<string> tables) => ConfigReader.Parse(request.Path, string.Join('\n', tables));

    private string NameOf(string file) => Path.GetRelativePath(Folder, file).Replace('\\', '/');

    /// <summary>Searches the user's file for a line on which the first subject reports an inserted error.</summary>
    private async Task<SearchOutcome> SearchAsync(
        string file,
        string language,
        List<string> tables,
        CancellationToken cancellation
    )
    {
        // The file is read first, so that a problem with it is reported directly, and not as an error in a
        // configuration that does not exist yet.
        TextFile.Read(file, Limits.SourceFileBytes);
        var config = Parse([
            .. tables,
            ConfigWriter.FileTable(NameOf(file), language, line: 1, Document.MarkerPlaceholder),
        ]);
        var (settings, userFile) = (config.Subjects[0], config.Files[0]);
        using var revision = (await ProjectOfAsync(config, cancellation)).Checkout.Open();
        var edit = new Case(userFile.Name, Scenario.Edit, userFile.Document);
        var group = new CaseGroup([settings], [edit], userFile.Workspace);
        var (subject, failure) = await revision.PrepareAsync(settings, group, cancellation);
        return subject is null
            ? new SearchOutcome(null, [], failure)
            : await ErrorSearch.RunAsync(
                subject,
                userFile.Document,
                tried => progress.Note($"Trying line {tried.EditLine}: {tried.Insert.Trim()}"),
                cancellation
            );
    }

    private async Task<List<(string Subject, List<ScenarioCheck> Checks)>> TryScenariosAsync(
        Config config,
        CancellationToken cancellation
    )
    {
        var hasCases =
            config.Files.Count > 0
            || config.Subjects.All(subject => CorpusLanguages.Find(subject.Language) is not null);
        return request.Check && config.Subjects.Count > 0 && hasCases
            ? await DoctorWorkflow.ScenariosAsync(
                await ProjectOfAsync(config, cancellation),
                new WorkloadRequest(config),
                cancellation
            )
            : [];
    }

    private Task<UserProject> ProjectOfAsync(Config config, CancellationToken cancellation) =>
        UserProject.FindAsync(config, "reports", progress, cancellation);
}
