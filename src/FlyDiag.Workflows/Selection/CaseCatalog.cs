using FlyDiag.Configuration;
using FlyDiag.Corpus;
using FlyDiag.Highlighting;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Results;

namespace FlyDiag.Workflows.Selection;

/// <summary>A case that can be selected by name before its file is generated.</summary>
/// <param name="Workspace">Null for the corpus, where each subject gets a scratch folder.</param>
internal sealed record CaseChoice(string Name, int Lines, bool IsQuick, string? Workspace, Func<Case> Create);

/// <summary>Every case there is for a subject: the user's files, a project's, or else the corpus.</summary>
internal static class CaseCatalog
{
    /// <summary>
    /// Beside the plain files, the quick preset has the two cases in which streaming should win nothing.
    /// </summary>
    private static readonly (string Shape, int Lines, Scenario Scenario)[] QuickExtras =
    [
        ("late-error", 1000, Scenario.Open),
        ("file-suppressed", 1000, Scenario.Edit),
    ];

    /// <param name="projectFiles">
    /// The files of <paramref name="project"/> to measure; none for a small, a median and the largest one.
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
            return
            [
                .. (await EditPlaces.FindAsync(project, projectFiles, cancellation))
                    .Select(place => FileOf(place, project))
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
                    + $"{string.Join(", ", CorpusLanguages.All.Select(known => known.Id))}); "
                    + $"list a [[file]] of your own in {config.Path}"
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
        InBothScenarios(
            file.Name,
            file.Document.LineCount,
            _ => true,
            file.Workspace,
            new Lazy<Document>(file.Document)
        );

    private static IEnumerable<CaseChoice> CasesOf(ICorpusLanguage corpus, string shape, int lines) =>
        InBothScenarios(
            $"{corpus.Id}/{shape}/{lines}",
            lines,
            scenario =>
                (shape == "plain" && lines <= LargestQuickFile(corpus))
                || QuickExtras.Contains((shape, lines, scenario)),
            workspace: null,
            new Lazy<Document>(() => DocumentOf(corpus, corpus.Generate(shape, lines)))
        );

    /// <summary>One Kotlin pass over 10,000 lines takes as long as a whole quick case should.</summary>
    private static int LargestQuickFile(ICorpusLanguage corpus) => corpus.Id == BuiltInSubjects.Kotlin ? 1000 : 10_000;

    private static IEnumerable<CaseChoice> InBothScenarios(
        string stem,
        int lines,
        Func<Scenario, bool> isQuick,
        string? workspace,
        Lazy<Document> document
    ) =>
        from scenario in Enum.GetValues<Scenario>()
        let name = $"{stem}/{ResultJson.NameOf(scenario)}"
        select new CaseChoice(name, lines, isQuick(scenario), workspace, () =>
            new Case(name, scenario, document.Value)
        );

    private static Document DocumentOf(ICorpusLanguage corpus, CorpusFile file) =>
        new(corpus.Id, corpus.FileName, file.Text, file.Edit.Line, file.Edit.Insert)
        {
            Shape = file.Shape,
            Planted =
            [
                .. file.Planted.Select(plant => new Plant(plant.Line, plant.IsError, plant.Code, plant.UndefinedName)),
            ],
        };

    private static UserFile FileOf(EditPlace place, string project)
    {
        var folder = Path.GetDirectoryName(project)!;
        var document = new Document(
            BuiltInSubjects.CSharp,
            place.Path,
            TextFile.Read(place.Path, Limits.SourceFileBytes),
            place.Line,
            place.Insert
        );
        return new UserFile(Path.GetRelativePath(folder, place.Path).Replace('\\', '/'), document, folder);
    }
}
