using Rbe2d.Core.Model;
using Rbe2d.Core.Parallel;
using Rbe2d.Tests.Support;

namespace Rbe2d.Tests.Parallel;

public class ThreadRanksTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(27)]
    [InlineData(512)]
    public void KeepTheContract(int count) => ThreadRanks.Run(count, CommunicatorContract.Check);

    [Fact]
    public void SumInRankOrder()
    {
        // From the left, each 1 is lost against 1e16 except the last.
        double[] terms = [1e16, 1, 1, -1e16, 1];
        ThreadRanks.Run(terms.Length, ranks =>
        {
            for (int repeat = 0; repeat < 200; repeat++)
            {
                Assert.Equal(1, ranks.Sum(terms[ranks.Rank]));
            }
        });
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(2, 1)]
    [InlineData(8, 5)]
    public void OneFailureFreesRanksThatAreWaiting(int count, int failing)
    {
        SimulationException failure = Assert.Throws<SimulationException>(() => ThreadRanks.Run(count, ranks =>
        {
            if (ranks.Rank == failing)
            {
                throw new SimulationException("only here");
            }

            if (ranks.Rank % 2 == 0)
            {
                ranks.StartReceive(Channel.Halo, failing, new byte[1]);
                ranks.Wait(Channel.Halo);
            }

            ranks.Sum(1.0);
        }));
        Assert.Equal("only here", failure.Message);
    }

    [Fact]
    public void ARankThatEndsEarlyIsAnErrorAndNotAHang() => Assert.Contains(
        "out of step",
        Assert.Throws<InvalidOperationException>(() => ThreadRanks.Run(3, ranks => _ = ranks.IsRoot || ranks.Any(true))).Message);

    [Fact]
    public void TheLauncherReportsTheLowestFailureOnceOnRankZero()
    {
        var reports = new List<(int, string)>();
        int status = Launcher.Run(
            4,
            ranks => ranks.IsRoot ? 0 : throw new SimulationException($"rank {ranks.Rank}"),
            (ranks, failure) => reports.Add((ranks.Rank, failure.Message)));
        Assert.Equal(1, status);
        Assert.Equal([(0, "rank 1")], reports);
    }

    [Fact]
    public void TrafficIsCounted() => ThreadRanks.Run(3, plain =>
    {
        var ranks = new CountingCommunicator(plain);
        ranks.Sum(1.0);
        Traffic before = ranks.Traffic;
        ranks.Route<long>([0, 1, 2, 0, 1, 2], item => (int)item);
        Assert.Equal(
            new Traffic(Collectives: 1, CollectiveBytes: 12, Messages: 2, MessageBytes: 32, Rounds: 1), ranks.Traffic - before);
    });
}
