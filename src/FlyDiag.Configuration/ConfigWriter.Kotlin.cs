namespace FlyDiag.Configuration;

internal static partial class ConfigWriter
{
    /// <summary>Returns the <c>[[subject]]</c> table for a built-in Kotlin pipeline on a project.</summary>
    /// <param name="classPath">
    /// The entries of <c>classpath</c>. If there are none, an example is written as a comment.
    /// </param>
    public static string KotlinTable(string pipeline, string project, IReadOnlyList<string> classPath)
    {
        string[] lines =
        [
            "[[subject]]",
            $"name = {Quote(BuiltInSubjects.Of(BuiltInSubjects.Kotlin, pipeline).Name)}",
            $"pipeline = {Quote(pipeline)}",
            $"language = {Quote(BuiltInSubjects.Kotlin)}",
            $"project = {Quote(project)}",
            classPath.Count > 0
                ? $"classpath = {List(classPath)}"
                : "# classpath = [\"libs/*.jar\"]   # the project's libraries, if it has any",
        ];
        return string.Join('\n', lines) + "\n";
    }
}
