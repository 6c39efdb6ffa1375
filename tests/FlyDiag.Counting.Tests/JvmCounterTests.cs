using FlyDiag.Counting.Jvm;

namespace FlyDiag.Counting.Tests;

[Trait("Category", "Servers")]
public sealed class JvmCounterTests : IAsyncLifetime, IDisposable
{
    private readonly ScratchFolder _folder = new();
    private string _text;
    private CountedProgram _program;

    public async Task InitializeAsync()
    {
        _text = CountedProgram.Copy("Lines.java", _folder);
        _folder.Environment["LC_ALL"] = "C.UTF-8";

        // It fits a method, but would not with the counting added.
        var branches = string.Concat(Enumerable.Repeat("if (n > 0) n--;", 6000));
        _folder.Write("Large.java", $"class Large {{ static void run(int n) {{ {branches} }} }}");
        Assert.Equal("", (await _folder.RunAsync("javac", "Lines.java", "Large.java")).StandardError);
        var subject = CountedProgram.SubjectOf(_folder, "sh", "-c", "java -Xverify:all Lines");
        _program = await CountedProgram.StartAsync(new JvmCounter(), subject, _folder);
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose()
    {
        _program?.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData("main", 1)]
    [InlineData("threads", 2)]
    public async Task Two_percent_are_found_with_their_method(string place, int threads)
    {
        await _program.AskAsync($"{place} 0");

        var usual = await _program.CountAsync($"{place} 0");
        var more = await _program.CountAsync($"{place} 2");

        // By javap: 4 instructions before the loop, 3 in its test, 8 in its body, and 2 after it.
        var exact = threads * (4 + (3 * 1_000_001L) + (8 * 1_000_000L) + 2);
        Assert.Equal(exact, usual.ByFunction.Single(row => row.Key.Name == "Lines.usual").Value);
        Assert.InRange((double)more.Work / usual.Work, 1.0198, 1.0202);
        Assert.Equal(
            new CountedFunction("Lines.planted", "Lines.java", CountedProgram.LineOf("int planted", _text) + 1),
            CountedProgram.GrewMost(usual, more)
        );
    }

    [Fact]
    public async Task A_quadratic_in_the_class_library_counts_for_its_caller()
    {
        await _program.AskAsync("distinct 10");

        var small = await _program.CountAsync("distinct 1000");
        var large = await _program.CountAsync("distinct 2000");

        Assert.InRange((double)large.Work / small.Work, 3.9, 4.0);
        Assert.Equal("Lines.distinct", CountedProgram.GrewMost(small, large).Name);
    }

    [Fact]
    public async Task The_bytes_and_the_work_before_the_first_marker_are_told()
    {
        await _program.AskAsync("flydiagaaaaaaaa 0");
        await _program.CountAsync("allocate 0");

        var marked = await _program.CountAsync("flydiagbbbbbbbb 0");
        var allocating = await _program.CountAsync("allocate 5000000");

        Assert.InRange((double)marked.WorkAtFirstDiagnostic / marked.Work, 0.249, 0.251);
        Assert.InRange(allocating.Allocated.Value, 5_000_000, 5_010_000);
    }
}
