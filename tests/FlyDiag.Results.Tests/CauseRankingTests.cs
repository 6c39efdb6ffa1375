using CsCheck;
using FlyDiag.Results.Causes;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Tests;

/// <summary>
/// A profile is written as stacks "outer>inner=work" and calls "function*calls". A name that begins with "lib." is a
/// library's, and one that begins with "host." is the harness's.
/// </summary>
public sealed class CauseRankingTests
{
    [Theory]
    [InlineData("main>check>slow=10 main>parse=20", "main>check>slow=110 main>parse=20", "slow+100")]
    [InlineData("main>a=10 main>b=10", "main>a=70 main>b=40", "a+60 b+30")]
    [InlineData("main>map=1", "main>map=1 main>new>helper>map>(anonymous)>map=100", "new+100/helper")]
    [InlineData("main=1", "main=1 main>unsampled>slow=100", "slow+100")]
    [InlineData("main=50", "main=50 main>check>lib.outer>lib.inner=100", "check+100/lib.outer")]
    [InlineData("main>a>lib.x=10 main>b>lib.x=20", "main>a>lib.x=30 main>b>lib.x=20", "a+20/lib.x")]
    [InlineData("main>a>find=1 main>b>find=40", "main>a>find=20 main>b>find=40", "a+19/find")]
    [InlineData("main>a>find=10 main>b>find=40", "main>a>find=20 main>b>find=80", "find+50")]
    [InlineData("main>a>(anonymous)=10", "main>a>(anonymous)=50", "a+40")]
    [InlineData("host.run>lib.x=10 host.run>a=10", "host.run>lib.x=70 host.run>a=30", "a+20 lib.x+60")]
    [InlineData("host.run=10 host.run>a=10", "host.run=90 host.run>a=10", "")]
    [InlineData("main>a>lib.x=50 main>b>lib.x=50", "main>a>lib.x=90 main>b>lib.x=10", "")]
    [InlineData("main>a=100", "main>a=101", "")]
    [InlineData("main>a=100", "main>a=10", "")]
    public void A_profiles_growth_is_charged_to_own_code(string before, string after, string expected) =>
        Assert.Equal(
            expected,
            Spell(new CauseRanking(Parse(before), Parse(after), Verdict.Slower, IsNamedNew).Functions(least: 2))
        );

    [Theory]
    [InlineData("a>b>lib.x=10 a*1 b*1", "a>b>lib.x=30 a*1 b*1", "b+20/lib.x")]
    [InlineData("a>b>lib.x=10 a*1 b*1", "a>b>lib.x=30 a*1 b*3", "a+20/b")]
    [InlineData("lib.run>a>b=10 a*1 b*1", "lib.run>a>b=30 a*3 b*3", "a+20/b")]
    [InlineData("a>old>b=900 a*1 old*1 b*1", "a>renamed>b=920 a*1 renamed*1 b*1", "b+20")]
    [InlineData("a>old>b=110 a*1 old*1 b*1", "a>renamed>b=420 a*1 renamed*1 b*1", "b+310")]
    [InlineData("a>old>b=10 a*1 old*1 b*1", "a>renamed>b=420 a*1 renamed*1 b*1", "b+410")]
    [InlineData("a>b=100 a*1 b*100", "a>b=100 a>new>b=400 a*1 new*1 b*101", "new+400/b")]
    [InlineData("a>b=10 a*1 b*1", "a>b=10 a>new>b=40 a*1 new*1 b*5", "new+40/b")]
    [InlineData("gone=300 kept=5000 bit=100 kept*1", "kept=5000 new=1290 bit=110 kept*1", "new+1290")]
    public void A_helper_that_is_only_called_more_passes_its_counts_on(string before, string after, string expected)
    {
        Assert.Equal(expected, Spell(new CauseRanking(Parse(before), Parse(after), Verdict.Slower).Functions()));
        Assert.Equal(
            expected.Replace('+', '-'),
            Spell(new CauseRanking(Parse(after), Parse(before), Verdict.Faster).Functions())
        );
    }

    [Fact]
    public void Of_callers_that_grew_alike_a_profile_names_the_one_that_was_edited()
    {
        var (before, after) = (Parse("main>check>find=10"), Parse("main>check>find=100"));

        var ranking = new CauseRanking(before, after, Verdict.Slower, function => function.Name == "check");

        Assert.Equal("check+90/find", Spell(ranking.Functions()));
    }

    [Fact]
    public void Functions_of_one_name_are_told_apart_by_their_files()
    {
        CodeFunction[] checks = [new("check", CodeOrigin.Own, "a.js", 1), new("check", CodeOrigin.Own, "b.js", 2)];
        var before = new WorkProfile([new([checks[0]], 100), new([checks[1]], 10)]);
        var after = new WorkProfile([new([checks[0]], 100), new([checks[1] with { Line = 5 }], 50)]);

        var functions = new CauseRanking(before, after, Verdict.Slower).Functions();

        Assert.Equal([new FunctionChange("check", 10, 50, "b.js", 5)], functions);
    }

    [Fact]
    public void Of_namesakes_in_one_file_the_one_that_grew_gives_the_line()
    {
        var check = new CodeFunction("check", CodeOrigin.Own, "rules.js", 1);
        var before = new WorkProfile([new([check], 100), new([check with { Line = 20 }], 10)]);
        var after = new WorkProfile([new([check with { Line = 3 }], 100), new([check with { Line = 22 }], 50)]);

        var functions = new CauseRanking(before, after, Verdict.Slower).Functions();

        Assert.Equal([new FunctionChange("check", 110, 150, "rules.js", 22)], functions);
    }

    [Theory]
    [InlineData("a>helper=10", "a>helper=10 a>b>helper=60", "b+60/helper")]
    [InlineData("a>helper=1", "a>helper=1 a>b>helper=60", "helper+60")]
    public void In_a_profile_a_new_caller_is_named_only_if_its_helper_was_well_sampled(
        string before,
        string after,
        string expected
    ) => Assert.Equal(expected, Spell(new CauseRanking(Parse(before), Parse(after), Verdict.Slower).Functions()));

    [Fact]
    public void Counts_take_their_callers_from_a_profile_and_keep_their_size()
    {
        var (before, after) = (Parse("a=1 b=1 lib.x=300 a*1 b*1"), Parse("a=1 b=1 lib.x=400 a*1 b*1"));
        var (sampledBefore, sampledAfter) = (Parse("a>lib.x=21 b>lib.x=9"), Parse("a>lib.x=19 b>lib.x=21"));

        var flat = new CauseRanking(before, after, Verdict.Slower);
        var ranking = new CauseRanking(
            SampledCallers.AddTo(before, sampledBefore),
            SampledCallers.AddTo(after, sampledAfter),
            Verdict.Slower
        );

        Assert.True(flat.NeedsCallers);
        Assert.False(new CauseRanking(Parse("a=1 a*1"), Parse("a=9 a*1"), Verdict.Slower).NeedsCallers);
        Assert.Equal("b+100/lib.x", Spell(ranking.Functions()));
    }

    [Fact]
    public void Added_work_is_charged_once_and_to_a_function_on_its_stack()
    {
        string[] functionNames = ["a", "b", "c", "d", "lib.x", "lib.y"];
        var stack = Gen.Int[0, functionNames.Length - 1].Select(index => functionNames[index]).Array[1, 5];
        var weighed = Gen.Select(stack, Gen.Int[1, 100], (names, work) => $"{string.Join('>', names)}={work}");
        Gen.Select(weighed.Array[1, 12], stack, Gen.Bool)
            .Check(sample =>
            {
                var (usual, added, knowsCalls) = sample;
                var before = string.Join(' ', usual) + (knowsCalls ? " a*1 b*2 c*3 d*4" : "");
                var after = $"{before} {string.Join('>', added)}=500";

                var functions = new CauseRanking(Parse(before), Parse(after), Verdict.Slower).Functions();

                var cause = Assert.Single(functions);
                Assert.Contains(cause.Function, added);
                Assert.Equal(500, cause.Head - cause.Base, 1);
                Assert.Equal(added.All(name => name.Contains('.')), cause.Library);
            });
    }

    private static bool IsNamedNew(CodeFunction function) => function.Name == "new";

    private static string Spell(List<FunctionChange> functions) =>
        string.Join(
            ' ',
            functions.Select(one => $"{one.Function}{one.Head - one.Base:+0;-0}/{one.Through}".TrimEnd('/'))
        );

    private static WorkProfile Parse(string text)
    {
        var words = text.Split(' ').ToLookup(word => word.Contains('='), word => word.Split('=', '*'));
        var stacks = words[true]
            .Select(parts => new CallStack([.. parts[0].Split('>').Select(FunctionOf)], double.Parse(parts[1], null)));
        return new WorkProfile([.. stacks])
        {
            Calls = words[false].ToDictionary(parts => FunctionOf(parts[0]), parts => double.Parse(parts[1], null)),
        };
    }

    private static CodeFunction FunctionOf(string name) =>
        name.Split('.')[0] switch
        {
            "lib" => new(name, CodeOrigin.Library),
            "host" => new(name, CodeOrigin.Harness),
            _ => new(name, CodeOrigin.Own),
        };
}
