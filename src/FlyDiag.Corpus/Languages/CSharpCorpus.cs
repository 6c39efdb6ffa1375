using FlyDiag.Corpus.Generation;

namespace FlyDiag.Corpus.Languages;

internal sealed class CSharpCorpus : FragmentCorpus
{
    public override string Id => "csharp";

    public override string FileName => "Corpus.cs";

    public override IReadOnlyDictionary<string, string> ProjectFiles { get; } =
        new Dictionary<string, string>
        {
            ["Corpus.csproj"] = """
                <Project Sdk="Microsoft.NET.Sdk">
                  <PropertyGroup>
                    <TargetFramework>net10.0</TargetFramework>
                    <LangVersion>latest</LangVersion>
                    <Nullable>disable</Nullable>
                    <ImplicitUsings>disable</ImplicitUsings>
                  </PropertyGroup>
                </Project>

                """,
        };

    public override SecondFile SecondFile =>
        new(
            "Shared.cs",
            "public static class Shared\n{\n}\n",
            Line: 3,
            "    public static int {marker} = 1;",
            "global::Shared.{marker}++;"
        );
}
