using FlyDiag.Configuration;
using FlyDiag.Corpus;
using FlyDiag.Highlighting;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Results;

namespace FlyDiag.Workflows.Selection;

/// <summary>A case that can be selected by name before its file is generated.</summary>
/// <param name="Workspace">
/// The user's workspace, or null for the corpus, for which each subject gets a scratch folder.
/// </param>
internal sealed record CaseChoice(
    string Name,
    Scenario Scenario,
    int Lines,
    bool IsQuick,
    string? Workspace,
    Lazy<Document> Document
);

/// <summary>
/// Lists every case that a subject can be measured on, in every scenario. The files are those that the configuration
/// lists, those of a project, or else the corpus.
/// </summary>
internal static class CaseCatalog
{
    /// <summary>
    /// The cases that the quick preset has besides the plain files. In these two, streaming the diagnostics should gain
    /// nothing.
    /// </summary>
    private static readonly (string Shape, int Lines, Scenario Scenario)[] QuickExtras =
    [
        ("late-error", 1000, Scenario.Open),
        ("file-suppressed", 1000, Scenario.Edit),
    ];

    /// <param name="projectFiles">
    /// The files of <paramref name="project"/> to measure. If the list is empty, a small file, a median one and the
    /// largest are chosen.
    /// </param>
    public static async Task<IReadOnlyList<CaseChoice>> ListAsync(
        Config config,
        string language,
        string? project,
        IReadOnlyList<string> projectFiles,
        CancellationToken cancellation
    )
    {
        if (
            project is not null
            && (projectFiles.Count > 0 || config.Files.All(file => file.Document.Language != language))
        )
        {
            if (language == BuiltInSubjects.Kotlin)
            {
                return [.. KotlinProjectFiles.Of(project, projectFiles).SelectMany(CasesOf)];
            }

            var places = await EditPlaces.FindAsync(project, projectFiles, cancellation);
            return
            [
                .. places
                    .Select(place => FileOf(place, places.FirstOrDefault(other => other != place), project))
                    .SelectMany(CasesOf),
            ];
        }

        if (config.Files.Count > 0)
        {
            return [.. config.Files.Where(file => file.Document.Language == language).SelectMany(CasesOf)];
        }

        var corpus = CorpusLanguages.Find(language)
            ?? throw new InputException(
                $"there is no corpus for the language '{language}' (only for "
                    + $"{string.Join(", ", CorpusLanguages.All.Select(known => known.Id))}); list a [[file]] of your "
                    + $"own in {config.Path}"
            );
        return
        [
            .. from shape in corpus.Shapes
            from lines in corpus.Sizes
            from choice in CasesOf(corpus, shape, lines)
            select choice,
        ];
    }

    private static IEnumerable<CaseChoice> CasesOf(UserFile file) =>
        InEveryScenario(
            file.Name,
            file.Document.LineCount,
            _ => true,
            file.Workspace,
            new Lazy<Document>(file.Document)
        );

    private static IEnumerable<CaseChoice> CasesOf(ICorpusLanguage corpus, string shape, int lines) =>
        InEveryScenario(
            $"{corpus.Id}/{shape}/{lines}",
            lines,
            scenario =>
                (shape == "plain" && lines <= LargestQuickFile(corpus, scenario))
                || QuickExtras.Contains((shape, lines, scenario)),
            workspace: null,
            new Lazy<Document>(() => DocumentOf(corpus, corpus.Generate(shape, lines)))
        );

    /// <summary>
    /// Returns the number of lines of the largest file in the quick preset. The limit is lower for Kotlin, and for
    /// scenarios that are not among the defaults: at 10,000 lines, one Kotlin pass, or one sample of several passes,
    /// takes as long as a whole quick case should.
    /// </summary>
    private static int LargestQuickFile(ICorpusLanguage corpus, Scenario scenario) =>
        corpus.Id != BuiltInSubjects.Kotlin && ScenarioNames.Defaults.Contains(scenario) ? 10_000 : 1000;

    private static IEnumerable<CaseChoice> InEveryScenario(
        string stem,
        int lines,
        Func<Scenario, bool> isQuick,
        string? workspace,
        Lazy<Document> document
    ) =>
        from scenario in Enum.GetValues<Scenario>()
        select new CaseChoice(
            $"{stem}/{ResultJson.NameOf(scenario)}",
            scenario,
            lines,
            isQuick(scenario),
            workspace,
            document
        );

    private static Document DocumentOf(ICorpusLanguage corpus, CorpusFile file) =>
        new(corpus.Id, corpus.FileName, file.Text, file.Edit.Line, file.Edit.Insert)
        {
            Shape = file.Shape,
            Planted =
            [
                .. file.Planted.Select(plant => new Plant(plant.Line, plant.IsError, plant.Code, plant.UndefinedName)),
            ],
            Dependency = corpus.SecondFile is { } second
                ? new Dependency(
                    second.FileName,
                    second.Text,
                    second.Line,
                    second.Define,
                    IndentOf(file.Edit.Insert) + second.Use
                )
                : null,
        };

    /// <param name="other">
    /// A second file of the project, which serves as the dependency, or null. The harness defines a global alias at its
    /// top, since that is visible from any namespace.
    /// </param>
    private static UserFile FileOf(EditPlace place, EditPlace? other, string project)
    {
        var folder = Path.GetDirectoryName(project)!;
        var document = new Document(BuiltInSubjects.CSharp, place.Path, TextOf(place), place.Line, place.Insert)
        {
            Dependency = other is null
                ? null
                : new Dependency(
                    other.Path,
                    TextOf(other),
                    Line: 1,
                    "global using {marker} = System.Object;",
                    IndentOf(place.Insert) + "typeof({marker}).ToString();"
                ),
        };
        return new UserFile(Path.GetRelativePath(folder, place.Path).Replace('\\', '/'), document, folder);

        static string TextOf(EditPlace file) => TextFile.Read(file.Path, Limits.SourceFileBytes);
    }

    private static string IndentOf(string line) => line[..^line.TrimStart().Length];
}
