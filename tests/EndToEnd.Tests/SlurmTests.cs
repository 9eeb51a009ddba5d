using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace CrWorkbench.EndToEnd.Tests;

/// <summary>A real Slurm of one node, private to the test and listening on loopback only.</summary>
[Collection(nameof(Installed))]
public sealed class SlurmTests(Installed tool) : IDisposable
{
    private const string Study = """
        { "replicates": 3000, "common": { "population": 100, "occasions": 5, "effect": 0.5 }, "vary": [[{ "p": 0.2 },
            { "p": 0.4 }]],
          "models": [{ "model": "huggins", "formula": "~ x + individual" }] }
        """;

    private readonly Scratch folder = new();
    private readonly List<Process> daemons = [];

    [Fact]
    public void ACancelledTask_IsNamed_AndResubmittedToTheSameResult()
    {
        StartCluster();
        folder.Write("small.json", Study);
        var job = Slurm(tool.Crw, "study", "submit", "small.json", "--shards", "3", "--json")
            .Json.GetProperty("arrayJob")
            .GetString();
        Slurm("scancel", $"{job}_3");
        WaitForTheQueue();
        Assert.False(File.Exists(folder["small.slurm/result.json"]));
        Assert.Contains("3/3", File.ReadAllText(folder["small.slurm/merge.log"]), StringComparison.Ordinal);

        Assert.Equal(
            3,
            Assert
                .Single(
                    Slurm(tool.Crw, "study", "submit", "small.json", "--resubmit", "--json")
                        .Json.GetProperty("shards")
                        .EnumerateArray()
                )
                .GetInt32()
        );
        WaitForTheQueue();
        Assert.Equal(
            tool.Run(folder, "study", "run", "small.json", "--json", "--no-save").Exits(0).Out,
            File.ReadAllText(folder["small.slurm/result.json"])
        );
        Assert.Equal(1, tool.Run(folder, "analyses", "--json").Json.GetArrayLength());
    }

    public void Dispose()
    {
        foreach (var daemon in daemons)
        {
            daemon.Kill(entireProcessTree: true);
            daemon.WaitForExit();
            daemon.Dispose();
        }

        folder.Dispose();
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private Outcome Slurm(params string[] words) =>
        Processes.Run(folder.Folder, [$"SLURM_CONF={folder["slurm.conf"]}", .. words]).Exits(0);

    private string Logs() =>
        string.Concat(Directory.GetFiles(folder.Folder, "*.log", SearchOption.AllDirectories).Select(File.ReadAllText));

    private void WaitForTheQueue() => Processes.WaitUntil(() => Slurm("squeue", "--noheader").Out.Length == 0, Logs, 300);

    private void StartCluster()
    {
        folder.Write(
            "slurm.conf",
            $"""
            ClusterName=test
            SlurmctldHost=localhost(127.0.0.1)
            SlurmctldPort={FreePort()}
            SlurmdPort={FreePort()}
            CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
            SlurmUser={Environment.UserName}
            SlurmdUser={Environment.UserName}
            AuthType=auth/none
            CredType=cred/none
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/none
            MpiDefault=none
            MailProg=/bin/true
            SelectType=select/cons_tres
            SelectTypeParameters=CR_CPU
            SlurmdParameters=config_overrides
            SchedulerParameters=sched_interval=1,batch_sched_delay=0
            ReturnToService=2
            StateSaveLocation={Directory.CreateDirectory(folder["state"]).FullName}
            SlurmdSpoolDir={Directory.CreateDirectory(folder["spool"]).FullName}
            SlurmctldPidFile={folder["slurmctld.pid"]}
            SlurmdPidFile={folder["slurmd.pid"]}
            SlurmctldLogFile={folder["slurmctld.log"]}
            SlurmdLogFile={folder["slurmd.log"]}
            NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 State=UNKNOWN
            PartitionName=main Nodes=localhost Default=YES State=UP

            """
        );
        foreach (var command in new[] { "slurmctld -D", "slurmd -D -N localhost" })
        {
            daemons.Add(
                Processes.Start(
                    folder.Folder,
                    $"SLURM_CONF={folder["slurm.conf"]}",
                    "sh",
                    "-c",
                    $"PATH=$PATH:/usr/sbin; exec {command} >/dev/null 2>&1"
                )
            );
        }

        Processes.WaitUntil(
            () =>
                Processes
                    .Run(folder.Folder, $"SLURM_CONF={folder["slurm.conf"]}", "sinfo", "--noheader", "--format=%T")
                    .Out.Trim() == "idle",
            Logs,
            300
        );
    }
}
