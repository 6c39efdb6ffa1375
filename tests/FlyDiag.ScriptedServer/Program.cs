using FlyDiag.ScriptedServer;

var script = new Script(args);
if (script.Has("idle"))
{
    Thread.Sleep(TimeSpan.FromMinutes(5));
    return;
}

using var habits = new Habits(script);
if (script.Has("brief"))
{
    habits.Start();
    Thread.Sleep(100);
    return;
}

new Server(
    script,
    habits,
    new Wire(new BufferedStream(Console.OpenStandardInput()), Console.OpenStandardOutput(), script.Text("log"))
).Serve();
