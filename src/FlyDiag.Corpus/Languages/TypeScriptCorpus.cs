using FlyDiag.Corpus.Generation;

namespace FlyDiag.Corpus.Languages;

internal sealed class TypeScriptCorpus : FragmentCorpus
{
    public override string Id => "typescript";

    public override string FileName => "corpus.ts";

    public override IReadOnlyList<string> Shapes =>
        [CorpusShapes.Plain, CorpusShapes.LateError, CorpusShapes.Deep, CorpusShapes.OneClass];

    public override IReadOnlyDictionary<string, string> ProjectFiles { get; } =
        new Dictionary<string, string>
        {
            ["tsconfig.json"] = """
                {
                  "compilerOptions": { "target": "ES2022", "module": "ES2022", "lib": ["ES2022"], "types": [], "strict": true, "noEmit": true },
                  "files": ["corpus.ts"]
                }

                """,
        };

    public override SecondFile SecondFile =>
        new(
            "shared.ts",
            "export const limit = 10;\n",
            Line: 2,
            "export const {marker} = 1;",
            """void import("./shared.js").then((shared) => shared.{marker});"""
        );
}
