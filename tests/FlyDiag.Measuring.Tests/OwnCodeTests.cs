using System.IO.Compression;
using FlyDiag.Measuring.Code;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Tests;

public sealed class OwnCodeTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private Subject Subject =>
        new()
        {
            Name = "shop",
            Language = "text",
            Command = ["start"],
            WorkingDirectory = folder.Root,
            Workspace = folder.Root,
        };

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("check", "out/a.js", "src/a.ts", true)]
    [InlineData("check", "node_modules/yaml/a.js", "node_modules/yaml/a.js", false)]
    [InlineData("check", "out/bundle.js", "node_modules/yaml/a.js", false)]
    [InlineData("check", "/elsewhere/a.js", "/elsewhere/a.js", false)]
    [InlineData("check", "target/server", null, true)]
    [InlineData("core::ptr::drop", "target/server", null, false)]
    [InlineData("parse", "target/server", "/home/a/.cargo/registry/x/lib.rs", false)]
    [InlineData("sort", "build/server", "/usr/include/c++/12/bits/stl_algo.h", false)]
    public void A_script_or_program_is_own_code_but_for_the_libraries_in_it(
        string name,
        string module,
        string? file,
        bool isOwn
    )
    {
        var placed = new OwnCode(Subject).Place(
            name,
            folder.PathOf(module),
            file is null ? null : folder.PathOf(file),
            1
        );

        Assert.Equal((isOwn, file), (placed.Origin == CodeOrigin.Own, placed.File));
    }

    [Fact]
    public void A_package_is_own_code_though_it_lies_among_its_dependencies()
    {
        var own = new OwnCode(Subject with { OwnFolders = [folder.PathOf("node_modules/rules")] });

        Assert.Equal(CodeOrigin.Own, OriginOf("node_modules/rules/a.js"));
        Assert.Equal(CodeOrigin.Library, OriginOf("node_modules/rules/node_modules/yaml/a.js"));
        Assert.Equal(CodeOrigin.Library, OriginOf("node_modules/rules-base/a.js"));

        CodeOrigin OriginOf(string path) => own.Place("check", folder.PathOf(path), folder.PathOf(path), 1).Origin;
    }

    [Fact]
    public void The_assemblies_that_a_build_took_from_packages_are_libraries()
    {
        var own = new OwnCode(Subject with { OwnFolders = [Path.GetDirectoryName(ScratchFolder.FlydiagAssembly)] });

        Assert.Superset(new HashSet<string> { "flydiag", "FlyDiag.Highlighting" }, own.Assemblies.ToHashSet());
        Assert.DoesNotContain("Microsoft.CodeAnalysis.CSharp", own.Assemblies);
    }

    [Fact]
    public void The_pipeline_that_hosts_an_analyzer_is_the_harness()
    {
        folder.Write("Rules.dll", "");
        folder.Write("broken.deps.json", "[");
        var own = new OwnCode(Subject with { IsReferenceCompiler = true });

        Assert.Equal(
            new CodeFunction("A.B", CodeOrigin.Own, "src/A.cs", 3),
            own.Place("A.B", "Rules.dll", "/_/src/A.cs", 3)
        );
        Assert.Equal(CodeOrigin.Harness, own.Place("A.B", "FlyDiag.Server.dll", null, null).Origin);
    }

    [Fact]
    public void A_JVM_class_is_placed_in_the_sources_of_its_package()
    {
        folder.Write("src/main/kotlin/Order.kt", "// A licence.\npackage com.shop\n");
        var own = new OwnCode(Subject);

        Assert.Equal(
            new CodeFunction("total", CodeOrigin.Own, "src/main/kotlin/Order.kt", 4),
            own.Place("total", "com/shop/OrderKt$total$1.class", null, 4)
        );
        Assert.Equal(CodeOrigin.Library, own.Place("parse", "com/google/Order.class", null, 4).Origin);
    }

    [Fact]
    public void A_released_jar_owns_the_classes_around_its_main_class()
    {
        using (var jar = ZipFile.Open(folder.PathOf("server.jar"), ZipArchiveMode.Create))
        {
            var manifest = folder.Write(
                "manifest",
                "Manifest-Version: 1.0\r\nMain-Class: org.example.shop.cli.Main\r\n"
            );
            jar.CreateEntryFromFile(manifest, "META-INF/MANIFEST.MF");
            jar.CreateEntry("org/example/shop/core/Order.class");
            jar.CreateEntry("org/example/json/Parser.class");
        }

        var own = new OwnCode(Subject);

        Assert.Equal(CodeOrigin.Own, own.Place("total", "org/example/shop/core/Order.class", null, 4).Origin);
        Assert.Equal(CodeOrigin.Library, own.Place("parse", "org/example/json/Parser.class", null, 4).Origin);
    }
}
