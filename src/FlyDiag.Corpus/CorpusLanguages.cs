using FlyDiag.Corpus.Languages;

namespace FlyDiag.Corpus;

public static class CorpusLanguages
{
    public static IReadOnlyList<ICorpusLanguage> All { get; } = [new CSharpCorpus()];

    public static ICorpusLanguage? Find(string id) => All.FirstOrDefault(language => language.Id == id);
}
