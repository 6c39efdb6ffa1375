using FlyDiag.Corpus.Generation;

namespace FlyDiag.Corpus.Languages;

/// <summary>The JavaScript corpus, for linters that cannot read TypeScript by themselves.</summary>
internal sealed class JavaScriptCorpus : FragmentCorpus
{
    public override string Id => "javascript";

    public override string FileName => "corpus.js";

    public override IReadOnlyList<string> Shapes => [CorpusShapes.Plain, CorpusShapes.LateError, CorpusShapes.Deep];

    public override IReadOnlyList<int> Sizes => [100, 1_000, 10_000];

    public override IReadOnlyDictionary<string, string> ProjectFiles { get; } =
        new Dictionary<string, string>
        {
            ["jsconfig.json"] = """
                { "compilerOptions": { "target": "ES2022", "module": "ES2022", "checkJs": true, "strict": false } }

                """,
        };

    public override SecondFile SecondFile =>
        new(
            "shared.js",
            "export const limit = 10;\n",
            Line: 2,
            "export const {marker} = 1;",
            """void import("./shared.js").then((shared) => shared.{marker});"""
        );
}
