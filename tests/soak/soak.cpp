// SPDX-License-Identifier: LGPL-2.1-or-later
// soak [FRAMES]: a long run through every filter, with seeks, flushes, state changes, renegotiation
// and another thread changing properties. Each frame must be the next one and exact, and memory
// must stay flat.
#include <malloc.h>
#include <unistd.h>

#include <atomic>
#include <cmath>
#include <fstream>
#include <iostream>
#include <random>
#include <thread>
#include <utility>

#include "soak/looks.h"
#include "support/pipeline.h"
#include "support/plugins.h"

namespace test {
namespace {

constexpr size_t kWidth = 160;
constexpr size_t kHeight = 60;
constexpr size_t kStride = 256;
constexpr size_t kFramesInFile = 500;
constexpr std::array kFormats{"rggb12p", "bggr10lsb", "grbg12gige", "gbrg10ipu3"};
// Of the enhanced pictures, those of every such frame are checked.
constexpr size_t kEnhancedEvery = 10;

size_t resident_kib() {
  size_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * sysconf(_SC_PAGESIZE) / 1024;
}

std::string in_any_order(const std::string& layout) {
  return text("video/x-bayer,format={bggr", layout, ",gbrg", layout, ",grbg", layout, ",rggb",
              layout, "}");
}

class Soak {
 public:
  Soak() {
    const auto now_and_then = [](GstPad* /*pad*/, GstPadProbeInfo* /*info*/, gpointer self) {
      static_cast<Soak*>(self)->renegotiate();
      return GST_PAD_PROBE_OK;
    };
    gst_pad_add_probe(GST_PAD(unpack_->sinkpads->data), GST_PAD_PROBE_TYPE_BUFFER, now_and_then,
                      this, nullptr);
    const auto each_picture = [](GstPad* pad, GstPadProbeInfo* info, gpointer self) {
      static_cast<Soak*>(self)->check_picture(adopt(gst_pad_get_current_caps(pad)).get(),
                                              GST_PAD_PROBE_INFO_BUFFER(info));
      return GST_PAD_PROBE_OK;
    };
    gst_pad_add_probe(GST_PAD(develop_->srcpads->data), GST_PAD_PROBE_TYPE_BUFFER, each_picture,
                      this, nullptr);
    const auto each_enhanced = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer self) {
      static_cast<Soak*>(self)->check_enhanced(GST_PAD_PROBE_INFO_BUFFER(info));
      return GST_PAD_PROBE_OK;
    };
    gst_pad_add_probe(GST_PAD(enhance_->srcpads->data), GST_PAD_PROBE_TYPE_BUFFER, each_enhanced,
                      this, nullptr);
    for (const char* format : kFormats) {
      std::vector<Image> images;
      for (size_t frame = 0; frame < kFramesInFile; frame += kEnhancedEvery)
        images.push_back(image_of(format, frame));
      looks_.learn(format, images);
    }
    restart();
  }
  Soak(const Soak&) = delete;
  Soak& operator=(const Soak&) = delete;
  ~Soak() { pipeline_.set_state(GST_STATE_NULL); }

  void run(size_t frames) {
    const std::jthread meddler([this](const std::stop_token& stop) { meddle(stop); });
    for (size_t done = 0; done < frames; done++) {
      check(pipeline_.next().get());
      const size_t dice = random_() % 1000;
      if (next_ == kFramesInFile || dice < 10)
        seek(random_() % kFramesInFile);
      else if (dice < 13)
        restart();
      else if (dice < 20)
        pause();
    }
  }

  // Without the frames in flight, whose number varies.
  size_t heap_kib_at_rest() {
    pipeline_.set_state(GST_STATE_NULL);
    const size_t bytes = mallinfo2().uordblks;
    restart();
    return bytes / 1024;
  }

  void report() const {
    std::cout << checked_ << " frames exact and in order, " << pictures_ << " pictures right, "
              << looks_.pictures() << " enhanced ones in " << looks_.seen() << " of "
              << Looks::kCount << " looks, " << seeks_ << " flushing seeks, " << restarts_
              << " restarts, " << pauses_ << " pauses, " << caps_changes_
              << " changes of output caps, " << property_changes_ << " property changes\n";
    // A property that was deaf while playing would leave at most two thirds of the looks.
    CHECK(looks_.pictures() < 20 * Looks::kCount || 3 * looks_.seen() > 2 * Looks::kCount);
  }

 private:
  [[nodiscard]] Image image_of(const std::string& format, size_t frame) const {
    return decode(format, kWidth, kHeight, kStride,
                  std::span(bytes_).subspan(frame * kStride * kHeight));
  }

  void check(GstBuffer* frame) {
    CHECK(frame != nullptr);
    CHECK_EQ(pipeline_.said(GST_MESSAGE_WARNING), "");
    CHECK_EQ(frame->offset, next_);
    CHECK_EQ(frame->pts, next_ * 40 * GST_MSECOND);
    const std::string format = pipeline_.output("format");
    const size_t left = kWidth - std::stoul(pipeline_.output("width"));
    const size_t top = kHeight - std::stoul(pipeline_.output("height"));
    const Image image = image_of(format_, next_++).cropped(top, 0, left, 0);
    CHECK_EQ(format.substr(0, 4), image.order);
    CHECK_EQ(bytes_of(frame), image.laid_out(format.substr(4)));
    const std::string caps = text(format, left, top);
    caps_changes_ += std::exchange(last_caps_, caps) != caps ? 1 : 0;
    checked_++;
  }

  // With no curve or matrix, and at either size, each red sample is in the picture within a step.
  void check_picture(const GstCaps* caps, GstBuffer* picture) {
    // Stopping takes the caps away.
    if (caps == nullptr)
      return;
    const size_t width = std::stoul(field_of(caps, "width"));
    const Image image = image_of(format_, picture->offset);
    const Bytes bytes = bytes_of(picture);
    const size_t red = image.order.find('r');
    const size_t step = kWidth / width;
    for (size_t y = red / 2; y < kHeight; y += 2) {
      for (size_t x = red % 2; x < kWidth; x += 2) {
        const double expected = 255.0 * image.at(x, y) / ((1 << image.depth) - 1);
        CHECK(std::abs(bytes.at(4 * (y / step * width + x / step)) - expected) < 1);
      }
    }
    pictures_++;
  }

  void check_enhanced(GstBuffer* picture) {
    if (picture->offset % kEnhancedEvery == 0)
      looks_.check(format_, picture->offset / kEnhancedEvery, bytes_of(picture));
  }

  void seek(size_t frame) {
    CHECK(gst_element_seek_simple(pipeline_.get(), GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                  static_cast<gint64>(frame) * 40 * GST_MSECOND));
    // GstBaseTransform warns when a flush interrupts a negotiation, and then repeats it.
    CHECK_EQ(pipeline_.said(GST_MESSAGE_ERROR), "");
    pipeline_.forget_messages();
    next_ = frame;
    seeks_++;
  }

  void restart() {
    pipeline_.set_state(GST_STATE_NULL);
    format_ = kFormats.at(restarts_++ % kFormats.size());
    g_object_set(pipeline_.element("parse").get(), "format", format_.c_str(), nullptr);
    pipeline_.set_state(GST_STATE_PLAYING);
    next_ = 0;
  }

  void pause() {
    pipeline_.set_state(GST_STATE_PAUSED);
    pipeline_.set_state(GST_STATE_PLAYING);
    pauses_++;
  }

  // From the streaming thread: capsfilter itself fails if it changes in the middle of negotiation.
  void renegotiate() {
    if (++seen_ % 97 == 0)
      gst_util_set_object_arg(G_OBJECT(wish_.get()), "caps",
                              in_any_order(outputs_for(12).at(seen_ % 5)).c_str());
  }

  void meddle(const std::stop_token& stop) {
    const Ref<GstElement> pack = pipeline_.element("pack");
    for (guint turn = 0; !stop.stop_requested(); turn++, property_changes_ += 11) {
      g_object_set(unpack_.get(), "crop-left", turn % 5, "crop-top", turn % 3, "n-threads",
                   1 + turn % 2, nullptr);
      g_object_set(pack.get(), "stride-align", 1U << turn % 7, nullptr);
      g_object_set(develop_.get(), "method", turn % 2, "binning", turn % 3 == 0 ? 2 : 1,
                   "n-threads", 1 + turn % 3, nullptr);
      // A step of 5 goes through all the looks, and changes several properties at a time.
      Looks::set(enhance_.get(), 5 * size_t{turn} % Looks::kCount);
      g_object_set(enhance_.get(), "n-threads", 1 + turn % 5 % 3, nullptr);
      g_usleep(3000);
    }
  }

  Bytes bytes_ = random_bytes(kFramesInFile * kStride * kHeight, 1);
  TemporaryFile file_{bytes_};
  Looks looks_;
  // Everything after the first unpacker gives back what it was given. The pictures' queues leak,
  // since a full one would keep the other branch from prerolling after a pause.
  Pipeline pipeline_{
      text("filesrc location=", file_.path(), " ! bayerpackedparse name=parse width=", kWidth,
           " height=", kHeight, " stride=", kStride,
           " ! queue max-size-buffers=4 ! tee name=both ! queue max-size-buffers=4 "
           "leaky=downstream ! "
           "bayerdevelop name=develop "
           "auto-levels=false white-balance=manual transfer=linear ccm=<1,0,0,0,1,0,0,0,1> ! "
           "video/x-raw,format=RGBx ! fakesink async=false "
           "both. ! queue max-size-buffers=4 leaky=downstream ! ",
           "bayerpackedunpack ! ", in_any_order("16le"), " ! ", looks_.launch(), " name=enhance ! ",
           Looks::kOutput,
           " ! fakesink async=false "
           "both. ! bayerpackedunpack name=unpack ! "
           "bayerlevels transfer=linear white-balance=manual ! bayerpackedpack name=pack ! ",
           in_any_order("12p"), " ! bayerpackedunpack ! capsfilter name=wish"),
      GST_STATE_NULL};
  Ref<GstElement> unpack_ = pipeline_.element("unpack");
  Ref<GstElement> develop_ = pipeline_.element("develop");
  Ref<GstElement> enhance_ = pipeline_.element("enhance");
  Ref<GstElement> wish_ = pipeline_.element("wish");
  std::mt19937 random_{1};
  std::string format_;
  std::string last_caps_;
  size_t next_ = 0;
  size_t seen_ = 0;
  size_t checked_ = 0;
  std::atomic<size_t> pictures_ = 0;
  size_t seeks_ = 0;
  size_t restarts_ = 0;
  size_t pauses_ = 0;
  size_t caps_changes_ = 0;
  size_t property_changes_ = 0;
};

}  // namespace
}  // namespace test

int main(int argc, char** argv) {
  gst_init(&argc, &argv);
  g_log_set_always_fatal(static_cast<GLogLevelFlags>(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING));
  test::register_plugins();
  const size_t frames = argc > 1 ? g_ascii_strtoull(argv[1], nullptr, 10) : 100000;
  test::Soak soak;
  std::vector<size_t> resident;
  std::vector<size_t> heap;
  for (int tenth = 0; tenth < 10; tenth++) {
    soak.run(frames / 10);
    resident.push_back(test::resident_kib());
    heap.push_back(soak.heap_kib_at_rest());
  }
  soak.report();
  std::cout << "Resident KiB after each tenth: " << bayerpacked::raw::joined(resident) << std::endl;
  std::cout << "Heap KiB in use, stopped: " << bayerpacked::raw::joined(heap) << std::endl;
  // The first tenths fill caches. `./run soak` turns off those that the allocators keep by thread.
  CHECK(heap.back() < heap.at(1) + 256);
  CHECK(resident.back() < resident.at(1) + 4096);
  return 0;
}
