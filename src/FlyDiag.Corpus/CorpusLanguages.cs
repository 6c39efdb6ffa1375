using FlyDiag.Corpus.Languages;

namespace FlyDiag.Corpus;

/// <summary>The generators of the corpus, one for each language.</summary>
public static class CorpusLanguages
{
    public static IReadOnlyList<ICorpusLanguage> All { get; } =
    [
        new CSharpCorpus(),
        new KotlinCorpus(),
        new PythonCorpus(),
        new TypeScriptCorpus(),
        new CCorpus(),
        new RustCorpus(),
        new GoCorpus(),
        new JavaScriptCorpus(),
    ];

    public static ICorpusLanguage? Find(string id) => All.FirstOrDefault(language => language.Id == id);
}
