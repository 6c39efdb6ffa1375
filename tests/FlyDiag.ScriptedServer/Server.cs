using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace FlyDiag.ScriptedServer;

/// <summary>
/// A language server with known delays, in which every name that holds "flydiag" or "missing" is undefined. Another
/// open document can define one, as "define NAME".
/// </summary>
internal sealed partial class Server(Script script, Habits habits, Wire wire)
{
    private readonly Colours colours = new(script, wire);
    private string uri;
    private string text = "";
    private int version;
    private int changes;
    private int pulls;
    private int pullsSinceChange;
    private long changed;
    private object[] last = [];
    private string definitions = "";
    private double factor = 1;
    private bool isConfigured;
    private bool canWatch;

    public void Serve()
    {
        while (wire.Read() is { } message)
        {
            var parameters = message["params"];
            var isOther =
                parameters?["textDocument"]?["uri"]?.ToString().Contains("other", StringComparison.Ordinal) == true;
            switch ((string)message["method"])
            {
                case "textDocument/didChange" when isOther:
                    definitions = (string)parameters["contentChanges"][0]["text"];
                    Check(script.Has("follows-others"));
                    break;
                case "textDocument/didOpen" or "textDocument/didClose" when isOther:
                    break;
                case "textDocument/diagnostic" when isOther:
                    wire.Reply(message["id"], new { kind = "full", items = Array.Empty<object>() });
                    break;
                case "workspace/didChangeWatchedFiles":
                    text = File.ReadAllText(new Uri((string)parameters["changes"][0]["uri"]).LocalPath);
                    Check(script.Has("watch"));
                    break;
                case "textDocument/didSave":
                    text = File.ReadAllText(new Uri(uri).LocalPath);
                    Check(script.Has("on-save"));
                    break;
                case "workspace/didChangeConfiguration":
                    isConfigured = true;
                    break;
                case "project/open":
                    Thread.Sleep(300);
                    isConfigured = true;
                    wire.Notify("project/status", new { loaded = true });
                    break;
                case "initialize":
                    Initialize(message["id"], parameters["capabilities"]);
                    break;
                case "initialized":
                    AskClient();
                    break;
                case "textDocument/didOpen":
                    Change(parameters, (string)parameters["textDocument"]["text"]);
                    break;
                case "textDocument/didChange":
                    Change(parameters, Apply(parameters["contentChanges"][0]));
                    break;
                case "textDocument/didClose":
                    Publish([], 0);
                    break;
                case "textDocument/diagnostic":
                    AnswerPull(message["id"], (string)parameters["identifier"]);
                    break;
                case "textDocument/semanticTokens/full" or "textDocument/semanticTokens/full/delta":
                    colours.Answer(message["id"], parameters["previousResultId"] is not null, Lines(), WaitToAnswer);
                    break;
                case "textDocument/completion":
                    string[] labels = script.Has("empty-answers") ? [] : ["print"];
                    wire.Reply(message["id"], new { items = labels.Select(label => new { label }) }, WaitToAnswer);
                    break;
                case "textDocument/hover":
                    wire.Reply(
                        message["id"],
                        script.Has("empty-answers") ? null : new { contents = "a name" },
                        WaitToAnswer
                    );
                    break;
                case "shutdown":
                    wire.Reply(message["id"], null);
                    break;
                case "exit":
                    return;
            }
        }
    }

    private void Initialize(JsonNode id, JsonNode client)
    {
        canWatch = (bool?)client["workspace"]?["didChangeWatchedFiles"]?["dynamicRegistration"] == true;
        habits.Start();
        if (script.Text("child") is { } pidFile)
        {
            Faults.StartChild(pidFile);
        }

        if (script.Text("at-start") is not { } fault || Faults.Commit(fault, wire))
        {
            var capabilities = new
            {
                textDocumentSync = script.Has("full-sync")
                    ? 1
                    : (object)
                        new
                        {
                            openClose = true,
                            change = (int)script.Number("sync", 2),
                            save = script.Has("on-save"),
                        },
                semanticTokensProvider = colours.Capability,
                completionProvider = script.Has("answer") ? new { } : null,
                hoverProvider = script.Has("answer"),
                positionEncoding = script.Text("encoding") ?? "utf-16",
                diagnosticProvider = script.Has("offer-pull")
                    ? new { interFileDependencies = script.Has("inter-file"), workspaceDiagnostics = false }
                    : null,
            };
            wire.Reply(id, new { capabilities, serverInfo = new { name = "scripted", version = "1" } });
        }
    }

    private void AskClient()
    {
        if (script.Has("warn"))
        {
            wire.Notify("window/showMessage", new { type = 2, message = "the project did not load" });
        }

        if (script.Text("selector") is { } pattern)
        {
            Register(
                "textDocument/diagnostic",
                new { identifier = "markup", documentSelector = new[] { new { pattern } } }
            );
        }

        if (script.Text("watch") is { } globPattern && canWatch)
        {
            Register("workspace/didChangeWatchedFiles", new { watchers = new[] { new { globPattern } } });
        }

        if (script.Has("register-sync"))
        {
            Thread.Sleep(100);
            Register("textDocument/didChange", new { syncKind = 2 });
        }

        if (script.Has("ask"))
        {
            wire.Ask(
                "settings",
                "workspace/configuration",
                new { items = new[] { new { section = "lint.rules" }, new { section = "absent" } } }
            );
            wire.Ask("progress", "window/workDoneProgress/create", new { token = 1 });
            wire.Ask("strange", "custom/unknown", new { });
        }

        if (script.Has("register-pull"))
        {
            Thread.Sleep(200);
            var registrations = ((string[])["syntax", "names"]).Select(id => new
            {
                id,
                method = "textDocument/diagnostic",
                registerOptions = new { identifier = id },
            });
            wire.Ask("register", "client/registerCapability", new { registrations });
        }
    }

    private void Register(string method, object registerOptions) =>
        wire.Ask(
            method,
            "client/registerCapability",
            new
            {
                registrations = new[]
                {
                    new
                    {
                        id = method,
                        method,
                        registerOptions,
                    },
                },
            }
        );

    private string Apply(JsonNode change)
    {
        if (change["range"] is not { } range)
        {
            return (string)change["text"];
        }

        int OffsetOf(JsonNode position) =>
            Lines().Take((int)position["line"]).Sum(line => line.Length) + (int)position["character"];
        return script.Has("full-sync")
            ? throw new InvalidOperationException("an incremental change was sent to a full-sync server")
            : text[..OffsetOf(range["start"])] + (string)change["text"] + text[OffsetOf(range["end"])..];
    }

    private void Change(JsonNode parameters, string newText)
    {
        (changed, uri, version, text) = (
            wire.Received,
            (string)parameters["textDocument"]["uri"],
            (int)parameters["textDocument"]["version"],
            newText
        );
        Check(!script.Has("on-save") && !script.Has("watch") && (isConfigured || !script.Has("needs-settings")));
    }

    private void Check(bool isWanted)
    {
        if (!isWanted)
        {
            return;
        }

        (changed, factor) = (wire.Received, habits.FactorFor(text));
        (changes, pullsSinceChange) = (changes + 1, 0);
        var isFaulty =
            script.Has("fault")
            && changes > script.Number("fault-after")
            && text.Contains(script.Text("fault-in") ?? "", StringComparison.Ordinal);
        if (script.Has("refresh") && !script.Has("lags"))
        {
            AskForRefresh();
        }

        if ((isFaulty && !Faults.Commit(script.Text("fault"), wire)) || script.Has("no-push"))
        {
            return;
        }

        if (script.Has("decoys"))
        {
            Publish(last, 0);
            Publish([], 0);
        }

        var blind = isFaulty && script.Text("fault") == "overlook";
        var forgetful = isFaulty && script.Text("fault") == "forget";
        var own = blind ? [] : Errors("flydiag");
        last = [.. own, .. forgetful ? [] : Errors("missing"), .. Errors("deprecated", severity: 2)];
        // As a busy machine can make it seem: the first passes deliver both lists together.
        Publish(own, script.Number(changes <= script.Number("bunched") ? "total" : "first"));
        Publish(last, script.Number("total", script.Number("first")));
        Publish(last, script.Number("repeat"));
        if (script.Has("late"))
        {
            Publish([.. last, .. Errors("def", severity: 2)], script.Number("late"));
        }

        if (script.Has("done"))
        {
            wire.Notify("check/done", new { }, () => WaitUntil(script.Number("done")));
        }
    }

    private void AnswerPull(JsonNode id, string identifier)
    {
        if (script.Has("refuse"))
        {
            wire.Refuse(id, (int)script.Number("refuse"), "not my kind of file");
            return;
        }

        if (++pulls <= script.Number("busy"))
        {
            wire.Refuse(id, -32802, "still loading");
            return;
        }

        if (identifier != "names" && changes <= script.Number("declines"))
        {
            wire.Refuse(id, -32802, "still loading", new { retriggerRequest = false });
            return;
        }

        if (script.Has("lags") && ++pullsSinceChange == 1)
        {
            Lag(id);
            return;
        }

        object[] items =
            identifier == "syntax" ? Errors("missing")
            : identifier == "names" ? Errors("flydiag")
            : [.. Errors("flydiag"), .. Errors("missing")];
        wire.Reply(id, new { kind = "full", items }, () => WaitUntil(script.Number("total")));
    }

    /// <summary>The first pull after a change gets no list, or one without the change.</summary>
    private void Lag(JsonNode id)
    {
        if (script.Text("lags") == "refusing")
        {
            wire.Refuse(id, -32802, "not yet", new { retriggerRequest = false });
        }
        else
        {
            wire.Reply(id, new { kind = "full", items = Errors("missing") });
        }

        if (script.Has("refresh"))
        {
            AskForRefresh();
        }
    }

    private void AskForRefresh() =>
        wire.Ask($"refresh {changes}", "workspace/diagnostic/refresh", new { }, () =>
            WaitUntil(script.Number("refresh"))
        );

    private void Publish(object[] diagnostics, double atMs)
    {
        var spelled = script.Has("respell")
            ? Uri.UnescapeDataString(uri).ToUpperInvariant().Replace("FILE:///", "file:/", StringComparison.Ordinal)
            : uri;
        wire.Notify(
            "textDocument/publishDiagnostics",
            new
            {
                uri = spelled,
                version = script.Has("versions") ? version : (int?)null,
                diagnostics,
            },
            () => WaitUntil(atMs)
        );
    }

    private void WaitToAnswer() => WaitUntil(script.Number("answer"));

    /// <summary>Counted from the change's arrival. A sleep overshoots, so the last of it is spun.</summary>
    private void WaitUntil(double ms)
    {
        var due = TimeSpan.FromMilliseconds(
            ms * factor * (changes <= script.Number("cold") ? script.Number("cold") - changes + 10 : 1)
        );
        if (due - Stopwatch.GetElapsedTime(changed) - TimeSpan.FromMilliseconds(2) is { Ticks: > 0 } sleep)
        {
            Thread.Sleep(sleep);
        }

        while (Stopwatch.GetElapsedTime(changed) < due) { }
    }

    private object[] Errors(string stem, int severity = 1) =>
        [
            .. from line in Lines().Index()
            from name in Name().Matches(line.Item)
            where
                name.Value.Contains(stem, StringComparison.Ordinal)
                && !definitions.Contains($"define {name.Value}", StringComparison.Ordinal)
            let range = new
            {
                start = new { line = line.Index, character = name.Index },
                end = new { line = line.Index, character = name.Index + name.Length },
            }
            select new
            {
                range,
                severity,
                code = "E1",
                message = script.Has("nameless") ? "undefined name" : $"'{name.Value}' is undefined",
            },
        ];

    private string[] Lines() => LineStart().Split(text);

    [GeneratedRegex(@"(?<=\n|\r(?!\n))")]
    private static partial Regex LineStart();

    [GeneratedRegex(@"\w+")]
    private static partial Regex Name();
}
