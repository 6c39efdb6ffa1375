using System.IO.Compression;
using FlyDiag.Configuration;
using FlyDiag.Input;
using FlyDiag.Kotlin;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Cli.Tests;

/// <summary>Covers all that happens to a Kotlin project before its server starts.</summary>
public sealed class KotlinProjectTests : IDisposable
{
    private const string Subject = "[[subject]]\nname = 'kotlin'\npipeline = 'file-scoped'\n";
    private const string KotlinSubject = Subject + "language = 'kotlin'\n";
    private const string Source = "app/src/main/kotlin/shop/Order.kt";
    private const string Text = "package shop\n\nfun total() {\n  println(1)\n}\n";

    private readonly ScratchFolder folder = new();

    public KotlinProjectTests()
    {
        folder.Write(Source, Text);
        folder.Write("notes/broken.jar", "This is no archive.");
        Directory.CreateDirectory(folder.PathOf("app/libs"));
        ZipFile.CreateFromDirectory(folder.PathOf("notes"), folder.PathOf("app/libs/b.jar"));
        ZipFile.CreateFromDirectory(folder.PathOf("notes"), folder.PathOf("app/libs/a.jar"));
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(KotlinSubject + "project = 'nowhere'", "nowhere: no such folder")]
    [InlineData(KotlinSubject + "project = '" + Source + "'", "is a file; a Kotlin 'project' is a folder")]
    [InlineData(KotlinSubject + "project = 'notes'", "holds no Kotlin or Java sources")]
    [InlineData(KotlinSubject + "classpath = ['jars/*.jar']", "no file matches 'jars/*.jar'")]
    [InlineData(KotlinSubject + "classpath = ['notes/*']", "broken.jar: is not a readable jar")]
    [InlineData(KotlinSubject + "classpath = ['app/libs']", "for its jars, add /*.jar")]
    [InlineData(KotlinSubject + "classpath = ['']", "is not a path")]
    [InlineData(KotlinSubject + "analyzers = ['a.dll']", "'analyzers' is for C# only")]
    [InlineData(Subject + "\nclasspath = ['app/libs/*.jar']", "'classpath' is for Kotlin only")]
    public void A_mistake_is_told_with_its_line(string text, string cause)
    {
        var message = Assert.Throws<InputException>(() => Read(text)).Message;

        Assert.StartsWith($"{folder.PathOf("flydiag.toml")}:5: ", message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_class_path_keeps_its_order_and_takes_folders_of_classes()
    {
        folder.Write("out/shop/Order.class", "");
        string[] expected = ["app/libs/b.jar", "out", "app/libs/a.jar"];

        var subject = Read(KotlinSubject + "classpath = ['app/libs/b.jar', 'out/', 'app/libs/*.jar']").Subjects[0];

        Assert.Equal(expected.Select(folder.PathOf), subject.ClassPath);
    }

    [Fact]
    public void Only_a_subject_that_uses_the_keys_gets_another_fingerprint()
    {
        string FingerprintWith(string line) => Read(KotlinSubject + line).Subjects[0].Fingerprint();
        string[] lines = ["", "project = 'app'", "classpath = ['app/libs/a.jar']", "classpath = ['app/libs/*.jar']"];

        Assert.Equal("f894e4d9fd6d", FingerprintWith(""));
        Assert.Distinct(lines.Select(FingerprintWith));
    }

    [Theory]
    [InlineData("class A(val a: Int) {\n  fun f(): Int {\n    return a\n  }\n}\n", 3)]
    [InlineData("fun f(\r\n  g: (Int) -> Unit = { h(\")\") },\r\n) { // Why.\r\n  g(1)\r\n}\r\n", 4)]
    [InlineData("fun a() {\n}\n\nfun b() {\n}\n\nfun c() {\n}\n", 5)]
    [InlineData("fun f(a: Int) = when (a) {\n  else -> 1\n}\n", 4)]
    [InlineData("/*\nfun f() {\n*/\nval a = \"\"\"\nfun g() {\n\"\"\"\n", 7)]
    [InlineData("fun f() {\n  contract { }\n}\n", 4)]
    [InlineData("interface A {\n  fun f()\n  class B(val a: Int) {\n  }\n}", 6)]
    [InlineData("", 1)]
    public void The_edit_opens_the_function_body_nearest_the_middle_or_else_ends_the_file(string text, int line) =>
        Assert.Equal(line, KotlinEditPlace.In(text).Line);

    [Theory]
    [InlineData("lib/src/main/kotlin/any/A.kt", "package other", "lib/src/main/kotlin")]
    [InlineData("app/src/main/java/shop/A.kt", "package shop", "app/src/main")]
    [InlineData("code/com/shop/A.kt", "/*\npackage no\n*/\npackage com.shop", "code")]
    [InlineData("code/cart/A.kt", "package com.shop.cart", "code")]
    [InlineData("code/A.kt", "", "code")]
    public void The_source_root_follows_the_convention_or_else_the_package(string file, string text, string root) =>
        Assert.Equal(folder.PathOf(root), KotlinLayout.SourceRootOf(folder.Write(file, text), text));

    [Fact]
    public async Task Init_writes_both_pipelines_with_the_source_root_the_jars_and_a_place()
    {
        var result = await folder.FlydiagAsync("init", Source, "--no-check");

        Assert.True(result.IsSuccess, result.StandardError);
        var config = ConfigReader.Read(folder.PathOf("flydiag.toml"));
        Assert.Equal(["per-element", "file-scoped"], config.Subjects.Select(subject => subject.Pipeline));
        Assert.All(config.Subjects, subject =>
            Assert.Equal((folder.PathOf("app/src/main/kotlin"), 2), (subject.Project, subject.ClassPath.Count))
        );
        var file = Assert.Single(config.Files);
        Assert.Equal((Source, 4, "  {marker}()"), (file.Name, file.Document.EditLine, file.Document.Insert));
    }

    [Fact]
    public async Task Without_a_listed_file_the_smallest_median_and_largest_are_measured()
    {
        folder.Write("app/NoBody.kt", "class NoBody");
        for (var size = 1; size <= 4; size++)
        {
            folder.Write($"app/Size{size}.kt", Text + new string('\n', size));
        }

        var request = new WorkloadRequest(Read(KotlinSubject + "project = 'app'")) { Filters = ["*/edit"] };
        var workload = await request.ResolveAsync(Assert.Fail, default);

        Assert.Equal(
            ["Size2.kt/edit", "Size4.kt/edit", "src/main/kotlin/shop/Order.kt/edit"],
            workload.Entries.Select(entry => entry.Case.Name).Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public async Task A_revision_that_would_ignore_the_project_is_refused()
    {
        folder.Write("old/jvm.options", "");
        folder.Write("old/flydiag/Main.java", "package flydiag; class Main { }");
        var project = new KotlinProject(folder.PathOf("app"), []);

        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            KotlinServer.CommandAsync("file-scoped", project, folder.PathOf("old"), _ => { }, default)
        );

        Assert.Contains("too old to take a 'project'", refusal.Message, StringComparison.Ordinal);
    }

    private Config Read(string text) => ConfigReader.Parse(folder.PathOf("flydiag.toml"), text);
}
