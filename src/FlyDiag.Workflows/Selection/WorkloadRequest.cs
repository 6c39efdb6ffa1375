using FlyDiag.Configuration;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Requests;
using FlyDiag.Measuring.Scenarios;

namespace FlyDiag.Workflows.Selection;

/// <summary>The user's choice of subjects and cases, and the workload that follows from it.</summary>
internal sealed record WorkloadRequest(Config Config)
{
    public IReadOnlyList<string> Subjects { get; init; } = [];

    public IReadOnlyList<string> Filters { get; init; } = [];

    /// <summary>The scenarios that the user named. If there are any, they replace the configured ones.</summary>
    public IReadOnlyList<Scenario> Scenarios { get; init; } = [];

    /// <summary>The requests that the user named. If there are any, they replace the configured ones.</summary>
    public IReadOnlyList<string> Requests { get; init; } = [];

    public bool IsFull { get; init; }

    public Shard? Shard { get; init; }

    public string? Project { get; init; }

    public IReadOnlyList<string> ProjectFiles { get; init; } = [];

    public IReadOnlyList<string> Analyzers { get; init; } = [];

    public async Task<Workload> ResolveAsync(Action<string> warn, CancellationToken cancellation)
    {
        List<(SubjectSettings[] Subjects, IReadOnlyList<CaseChoice> Cases)> offers = [];
        var subjectGroups = ChooseSubjects()
            .GroupBy(subject => (subject.Language, Project: subject.Project ?? ProjectFor(subject)));
        foreach (var subjects in subjectGroups)
        {
            var available = await CaseCatalog.ListAsync(
                Config,
                subjects.Key.Language,
                subjects.Key.Project,
                ProjectFiles,
                cancellation
            );
            offers.Add(([.. subjects], available));
        }

        var subjectsWithoutCases = offers.Where(offer => offer.Cases.Count == 0).SelectMany(offer => offer.Subjects);
        if (subjectsWithoutCases.FirstOrDefault() is { } idle)
        {
            var problem =
                $"no [[file]] in {Config.Path} has the language '{idle.Language}' of the subject '{idle.Name}'";
            if (offers.All(offer => offer.Cases.Count == 0))
            {
                throw new InputException(problem);
            }

            warn(problem);
        }

        var chosen = ChooseCases([.. offers.SelectMany(offer => offer.Cases)]);
        var inShard = (Shard?.Take(chosen) ?? chosen).ToHashSet();
        var workload = new Workload(
            [
                .. from offer in offers
                from cases in offer
                    .Cases.Where(inShard.Contains)
                    .GroupBy(choice => (choice.Workspace, ScenarioCatalog.Of(choice.Scenario).Needs))
                let smallest = offer
                    .Cases.Where(choice => choice.Workspace == cases.Key.Workspace)
                    .MinBy(choice => choice.Lines)!
                select new CaseGroup(offer.Subjects, [.. cases.Select(CaseOf)], cases.Key.Workspace)
                {
                    StartupDocument = cases.Key.Needs.IsEmpty ? smallest.Document.Value : null,
                },
            ],
            Shard
        );
        if (Requests.Count > 0 && workload.Entries.All(entry => entry.Case.Requests.Count == 0))
        {
            warn("--request goes only with the scenarios open, edit and type, so none is sent");
        }

        UnusedProjectFiles.WarningsFor(workload).ToList().ForEach(warn);
        return workload;
    }

    private Case CaseOf(CaseChoice choice)
    {
        var document =
            ScenarioCatalog.Of(choice.Scenario).Needs.SavesFiles && choice.Workspace is { } root
                ? SavedDocument.Relocate(choice.Document.Value, root)
                : choice.Document.Value;
        var measured = new Case(choice.Name, choice.Scenario, document);
        var asked = Requests.Count > 0 ? Requests : Config.Requests;
        return measured with
        {
            Keystroke = Config.Keystroke ?? measured.Keystroke,
            Requests = ScenarioCatalog.Of(choice.Scenario).TakesRequests
                ? [.. RequestCatalog.Names.Intersect(asked)]
                : [],
        };
    }

    public List<SubjectSettings> ChooseSubjects()
    {
        var known = Config.Subjects.Concat(BuiltInSubjects.All).DistinctBy(subject => subject.Name).ToList();
        var chosen =
            Subjects.Count > 0
                ? Subjects.SelectMany(pattern => SubjectsMatching(pattern, known)).Distinct()
                : DefaultSubjects();
        List<SubjectSettings> subjects =
        [
            .. chosen.Select(subject =>
                subject.IsRoslynPipeline
                    ? subject with
                    {
                        Project = Project ?? subject.Project,
                        Analyzers = [.. subject.Analyzers, .. Analyzers],
                    }
                    : subject
            ),
        ];
        if (Analyzers.Count > 0 && !subjects.Any(subject => subject.IsRoslynPipeline))
        {
            throw new InputException("--analyzer needs a built-in C# pipeline among the subjects");
        }

        if (Project is not null && subjects.All(subject => ProjectFor(subject) is null))
        {
            throw new InputException("--project needs a C# subject");
        }

        if (ProjectFiles.Count > 0 && Project is null && subjects.All(subject => subject.Project is null))
        {
            throw new InputException(
                "--file needs --project, or a subject with a 'project'; list other files as [[file]] in the configuration"
            );
        }

        return subjects;
    }

    /// <summary>Returns the subjects to measure when the user names none.</summary>
    private IEnumerable<SubjectSettings> DefaultSubjects()
    {
        if (Config.Subjects.Count == 0 || Analyzers.Count > 0)
        {
            return BuiltInSubjects.Defaults;
        }

        if (Project is null)
        {
            return Config.Subjects;
        }

        var withAnalyzers = Config
            .Subjects.Where(subject => subject.IsRoslynPipeline)
            .Where(subject => subject.Analyzers.Count > 0 || subject.Releases is not null)
            .ToList();
        return withAnalyzers.Count > 0 ? withAnalyzers : BuiltInSubjects.Defaults;
    }

    private string? ProjectFor(SubjectSettings subject) => subject.Language == BuiltInSubjects.CSharp ? Project : null;

    private static List<SubjectSettings> SubjectsMatching(string pattern, List<SubjectSettings> known) =>
        known.Where(subject => Glob.Matches(pattern, subject.Name)).ToList() is { Count: > 0 } named
            ? named
            : throw new InputException(
                $"no subject matches '{pattern}'; there are {string.Join(", ", known.Select(subject => subject.Name))}"
            );

    /// <summary>
    /// Returns the cases that the filters select, or the whole preset if there are no filters. A filter normally
    /// narrows the preset. If it matches nothing there, it is tried on the other sizes and shapes, and then on the
    /// other scenarios, so that any case can be named.
    /// </summary>
    private List<CaseChoice> ChooseCases(List<CaseChoice> all)
    {
        var scenarios = new[] { Scenarios, Config.Scenarios, ScenarioNames.Defaults }.First(list => list.Count > 0);
        var named = all.FindAll(choice => scenarios.Contains(choice.Scenario));
        var preset = named.FindAll(IsInPreset);
        List<CaseChoice>[] scopes =
            Scenarios.Count > 0 ? [preset, named] : [preset, named, all.FindAll(IsInPreset), all];
        var filters = Filters.Count > 0 ? Filters : ConfiguredFilters(all);
        if (filters.Count == 0)
        {
            return preset;
        }

        return
        [
            .. filters.SelectMany(filter =>
                scopes.Select(cases => Matching(filter, cases)).FirstOrDefault(cases => cases is not null)
                ?? throw NoMatch(filter, named)
            ),
        ];

        bool IsInPreset(CaseChoice choice) => IsFull || choice.IsQuick;
    }

    /// <summary>
    /// Returns the configuration's <c>cases</c> as filters, unless the user named scenarios. If the user named a
    /// subject, a project or files, the configured cases need not exist for those, so filters that match nothing are
    /// dropped.
    /// </summary>
    private IReadOnlyList<string> ConfiguredFilters(List<CaseChoice> all)
    {
        if (Scenarios.Count > 0)
        {
            return [];
        }

        var isAsConfigured = Subjects.Count == 0 && Project is null && ProjectFiles.Count == 0;
        return [.. Config.Cases.Where(filter => isAsConfigured || Matching(filter, all) is not null)];
    }

    private static List<CaseChoice>? Matching(string filter, List<CaseChoice> cases) =>
        cases.Where(choice => Glob.Matches(filter, choice.Name)).ToList() is { Count: > 0 } matching ? matching : null;

    private static InputException NoMatch(string filter, List<CaseChoice> all) =>
        new(
            $"no case matches '{filter}'; cases have names such as "
                + $"{NearestWord.To(filter, all.Select(choice => choice.Name))}, and * matches any text"
        );
}
