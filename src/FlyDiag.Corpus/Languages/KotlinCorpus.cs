using FlyDiag.Corpus.Generation;

namespace FlyDiag.Corpus.Languages;

internal sealed class KotlinCorpus : FragmentCorpus
{
    public override string Id => "kotlin";

    public override string FileName => "Corpus.kt";

    public override IReadOnlyList<int> Sizes => [100, 1_000, 10_000];

    public override IReadOnlyDictionary<string, string> ProjectFiles { get; } = new Dictionary<string, string>();
}
