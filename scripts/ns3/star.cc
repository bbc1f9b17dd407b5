// A star of meters around one DAP in ns-3's lr-wpan, with slotted CSMA/CA and acknowledgements.
// It prints a line for each counted packet: its delay in slots, or "inf" if it was lost.

#include <ns3/core-module.h>
#include <ns3/lr-wpan-module.h>
#include <ns3/mobility-module.h>
#include <ns3/network-module.h>
#include <ns3/propagation-module.h>
#include <ns3/spectrum-module.h>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <map>
#include <vector>

using namespace ns3;

namespace {

constexpr double kSymbolsPerSecond = 62500;
constexpr uint32_t kPayloadBytes = 100;
constexpr uint16_t kPan = 1;
// The longest superframe, of 251 s and with no inactive part, so that beacons hardly matter.
constexpr uint8_t kSuperframeOrder = 14;
constexpr double kStrongLossDb = 60;
// Just enough signal for a lone frame, so that two frames at once are both lost.
constexpr double kFaintLossDb = 104.5;
constexpr double kUnheardLossDb = 1000;
// Traffic runs for this long before and after the packets that are counted.
constexpr double kMarginSlots = 2000;

struct Options {
  uint32_t meters = 8;
  uint32_t groups = 1;
  uint32_t slotSymbols = 400;
  uint32_t backoffSymbols = 400;
  double load = 0.1;
  double slots = 10000;
  bool capture = false;

  Time After(double count) const { return Seconds(1 + count * slotSymbols / kSymbolsPerSecond); }
};

Mac16Address AddressOf(uint32_t site) {
  const uint8_t bytes[] = {static_cast<uint8_t>((site + 1) >> 8), static_cast<uint8_t>(site + 1)};
  Mac16Address address;
  address.CopyFrom(bytes);
  return address;
}

// Site 0 is the DAP. A meter hears the DAP, and the meters of its own group.
std::vector<Ptr<LrWpanMac>> BuildStar(const Options &options) {
  auto loss = CreateObject<MatrixPropagationLossModel>();
  loss->SetDefaultLoss(kUnheardLossDb);
  auto channel = CreateObject<SingleModelSpectrumChannel>();
  channel->SetAttribute("MaxLossDb", DoubleValue(kUnheardLossDb - 1));
  channel->AddPropagationLossModel(loss);

  std::vector<Ptr<LrWpanMac>> macs;
  std::vector<Ptr<MobilityModel>> places;
  for (uint32_t site = 0; site <= options.meters; ++site) {
    auto device = CreateObject<LrWpanNetDevice>();
    device->SetAddress(AddressOf(site));
    device->SetChannel(channel);
    CreateObject<Node>()->AddDevice(device);
    device->GetCsmaCa()->SetUnitBackoffPeriod(options.backoffSymbols);
    places.push_back(CreateObject<ConstantPositionMobilityModel>());
    device->GetPhy()->SetMobility(places[site]);
    macs.push_back(device->GetMac());
    macs[site]->SetPanId(kPan);
    if (site == 0) {
      continue;
    }
    macs[site]->SetAssociatedCoor(AddressOf(0));
    loss->SetLoss(places[0], places[site], kStrongLossDb, false);
    loss->SetLoss(places[site], places[0], options.capture ? kStrongLossDb : kFaintLossDb, false);
    for (uint32_t other = 1; other < site; ++other) {
      if (other % options.groups == site % options.groups) {
        loss->SetLoss(places[site], places[other], kStrongLossDb);
      }
    }
  }
  return macs;
}

// The first beacon turns every meter to slotted CSMA/CA.
void StartBeacons(Ptr<LrWpanMac> dap) {
  MlmeStartRequestParams start;
  start.m_panCoor = true;
  start.m_PanId = kPan;
  start.m_bcnOrd = start.m_sfrmOrd = kSuperframeOrder;
  Simulator::Schedule(Seconds(0.5), &LrWpanMac::MlmeStartRequest, dap, start);
}

struct Journey {
  Time born;
  Time arrived = Time::Max();
};

// By the packet's id. Only the first arrival counts, since a lost acknowledgement brings a second.
std::map<uint64_t, Journey> journeys;

void Receive(McpsDataIndicationParams, Ptr<Packet> packet) {
  if (auto found = journeys.find(packet->GetUid()); found != journeys.end()) {
    found->second.arrived = std::min(found->second.arrived, Simulator::Now());
  }
}

void Send(Ptr<LrWpanMac> meter, bool counted) {
  McpsDataRequestParams request;
  request.m_dstPanId = kPan;
  request.m_dstAddr = AddressOf(0);
  request.m_txOptions = TX_OPTION_ACK;
  auto packet = Create<Packet>(kPayloadBytes);
  if (counted) {
    journeys[packet->GetUid()].born = Simulator::Now();
  }
  meter->McpsDataRequest(request, packet);
}

// One Poisson stream, whose packets fall on any meter alike.
void ScheduleTraffic(const Options &options, const std::vector<Ptr<LrWpanMac>> &macs) {
  auto gap = CreateObject<ExponentialRandomVariable>();
  auto pick = CreateObject<UniformRandomVariable>();
  const double end = kMarginSlots + options.slots;
  for (double slot = 0; (slot += gap->GetValue(1 / options.load, 0)) < end + kMarginSlots;) {
    const bool counted = slot >= kMarginSlots && slot < end;
    Simulator::Schedule(options.After(slot), &Send, macs[pick->GetInteger(1, options.meters)],
                        counted);
  }
  Simulator::Stop(options.After(end + kMarginSlots));
}

} // namespace

int main(int argc, char *argv[]) {
  Options options;
  CommandLine line;
  line.AddValue("meters", "Meters around the DAP", options.meters);
  line.AddValue("groups", "Groups of meters that are hidden from each other", options.groups);
  line.AddValue("slot-symbols", "The length of a slot", options.slotSymbols);
  line.AddValue("backoff-symbols", "The length of a backoff period", options.backoffSymbols);
  line.AddValue("load", "New packets in a slot, over all meters", options.load);
  line.AddValue("slots", "Slots in which packets are counted", options.slots);
  line.AddValue("capture", "Let the DAP decode one of two frames", options.capture);
  line.Parse(argc, argv);

  const auto macs = BuildStar(options);
  macs[0]->SetMcpsDataIndicationCallback(MakeCallback(&Receive));
  StartBeacons(macs[0]);
  ScheduleTraffic(options, macs);
  Simulator::Run();
  for (const auto &[id, journey] : journeys) {
    const double symbols = (journey.arrived - journey.born).GetSeconds() * kSymbolsPerSecond;
    std::cout << (journey.arrived == Time::Max() ? INFINITY : symbols / options.slotSymbols)
              << '\n';
  }
  Simulator::Destroy();
}
