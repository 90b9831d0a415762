// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:element-v4l2packedsrc
 *
 * Captures raw Bayer or grey from a V4L2 device, in the packed formats that v4l2src lacks too.
 *
 * |[
 * gst-launch-1.0 v4l2packedsrc ! bayerpackedunpack ! bayer2rgb ! videoconvert ! autovideosink
 * ]|
 */
#include <gst/base/gstpushsrc.h>

#include <atomic>
#include <mutex>

#include "glue/bayer2rgb_guard.h"
#include "glue/caps.h"
#include "glue/property.h"
#include "v4l2/controls.h"
#include "v4l2/elements.h"
#include "v4l2/stream.h"

namespace bayerpacked::v4l2 {

constexpr const char* kDefaultDevice = "/dev/video0";

struct SourceState {
  std::shared_ptr<const Camera> open_camera() {
    const std::lock_guard lock(mutex);
    return camera;
  }

  std::mutex mutex;  // for these four
  std::optional<std::string> path = kDefaultDevice;
  IoMode io_mode = kAuto;
  Ref<GstStructure> controls;
  std::shared_ptr<const Camera> camera;

  std::atomic<GstClockTime> frame_time = GST_CLOCK_TIME_NONE;
  std::atomic<unsigned> buffer_count = 1;

  // The streaming thread's, except that any may flush the poll.
  Ref<GstPoll> poll;
  std::optional<Configuration> configuration;
  Downstream downstream;
  std::unique_ptr<Stream> stream;
};

struct GstV4l2PackedSrc {
  GstPushSrc parent;
  SourceState* state;
};

using GstV4l2PackedSrcClass = GstPushSrcClass;
G_DEFINE_TYPE(GstV4l2PackedSrc, gst_v4l2_packed_src, GST_TYPE_PUSH_SRC)

namespace {

GST_DEBUG_CATEGORY_STATIC(category);

// The latency that is reported until the frame rate is known.
constexpr GstClockTime kUsualFrameTime = GST_SECOND / 30;

enum Property : guint { kDevice = 1, kIoMode, kExtraControls };

SourceState& state_of(gpointer self) { return *static_cast<GstV4l2PackedSrc*>(self)->state; }

void warn(gpointer self, const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings)
    post(self, GST_MESSAGE_WARNING, ResourceError(GST_RESOURCE_ERROR_SETTINGS, warning));
}

void apply_controls(gpointer self, const Device& device) {
  std::unique_lock lock(state_of(self).mutex);
  if (const GstStructure* controls = state_of(self).controls.get()) {
    const std::vector<std::string> complaints = set_controls(device, controls);
    lock.unlock();
    warn(self, complaints);
  }
}

void open_camera(gpointer self) {
  SourceState& state = state_of(self);
  state.poll = adopt(gst_poll_new(TRUE));
  if (!state.poll)
    throw ResourceError(GST_RESOURCE_ERROR_OPEN_READ, "Cannot create a poll: ", g_strerror(errno));
  std::unique_lock lock(state.mutex);
  const auto device = std::make_shared<Device>(state.path.value_or(kDefaultDevice));
  lock.unlock();
  // First, because a flip changes the Bayer order on offer.
  apply_controls(self, *device);
  const auto camera = std::make_shared<Camera>(device);
  GST_CAT_INFO_OBJECT(category, self, "%s offers %" GST_PTR_FORMAT, device->name().c_str(),
                      camera->offer().caps());
  lock.lock();
  state.camera = camera;
}

// Downstream is asked to let go of its frames, since an imported pool cannot be reused until then.
void end_stream(GstBaseSrc* self) {
  if (state_of(self).stream)
    gst_pad_peer_query(self->srcpad, adopt(gst_query_new_drain()).get());
  state_of(self).stream.reset();
}

GstStateChangeReturn change_state(GstElement* self, GstStateChange transition) {
  if (transition == GST_STATE_CHANGE_NULL_TO_READY && !attempt(self, [&] { open_camera(self); }))
    return GST_STATE_CHANGE_FAILURE;
  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS(gst_v4l2_packed_src_parent_class)->change_state(self, transition);
  if (transition == GST_STATE_CHANGE_READY_TO_NULL) {
    const std::lock_guard lock(state_of(self).mutex);
    state_of(self).camera.reset();
  }
  return result;
}

GstCaps* get_caps(GstBaseSrc* self, GstCaps* filter) {
  const std::shared_ptr<const Camera> camera = state_of(self).open_camera();
  Ref<GstCaps> caps = adopt(camera ? gst_caps_ref(camera->offer().caps())
                                   : gst_pad_get_pad_template_caps(self->srcpad));
  return filter != nullptr ? gst_caps_intersect_full(filter, caps.get(), GST_CAPS_INTERSECT_FIRST)
                           : caps.release();
}

gboolean negotiate(GstBaseSrc* self) {
  return guarded(self, FALSE, [&]() -> gboolean {
    SourceState& state = state_of(self);
    const Ref<GstCaps> acceptable = adopt(gst_pad_peer_query_caps(self->srcpad, nullptr));
    // Any relinking asks for this, and is no reason to interrupt the camera.
    if (!state.configuration ||
        !gst_caps_can_intersect(state.configuration->caps.get(), acceptable.get())) {
      end_stream(self);
      state.configuration.reset();
      state.configuration = state.open_camera()->configure(acceptable.get());
      warn(self, state.configuration->warnings);
    }
    check_bayer2rgb_survives(self->srcpad,
                             frame_of(gst_caps_get_structure(state.configuration->caps.get(), 0)));
    return gst_base_src_set_caps(self, state.configuration->caps.get());
  });
}

gboolean decide_allocation(GstBaseSrc* self, GstQuery* query) {
  SourceState& state = state_of(self);
  Downstream downstream{.reads_video_meta = gst_query_find_allocation_meta(
                                                query, GST_VIDEO_META_API_TYPE, nullptr) != FALSE};
  if (gst_query_get_n_allocation_pools(query) > 0) {
    GstBufferPool* pool = nullptr;
    gst_query_parse_nth_allocation_pool(query, 0, &pool, nullptr, &downstream.buffers_held,
                                        nullptr);
    downstream.pool = adopt(pool);
  }
  // The buffers are the driver's, so the base class must not set a pool up.
  while (gst_query_get_n_allocation_pools(query) > 0)
    gst_query_remove_nth_allocation_pool(query, 0);
  if (state.stream && !attempt(self, [&] { state.stream->suit(downstream); }))
    return FALSE;
  state.downstream = std::move(downstream);
  return TRUE;
}

void start_stream(GstPushSrc* self) {
  SourceState& state = state_of(self);
  const std::lock_guard lock(state.mutex);
  state.stream =
      std::make_unique<Stream>(GST_ELEMENT(self), state.poll.get(), *state.camera,
                               state.configuration.value(), state.io_mode, state.downstream);
}

GstFlowReturn create(GstPushSrc* self, GstBuffer** buffer) {
  return guarded(self, GST_FLOW_ERROR, [&] {
    SourceState& state = state_of(self);
    if (!state.configuration)
      return GST_FLOW_NOT_NEGOTIATED;
    if (!state.stream)
      start_stream(self);
    *buffer = state.stream->next().release();
    state.buffer_count = state.stream->buffer_count();
    if (state.frame_time.exchange(state.stream->frame_time()) != state.stream->frame_time())
      gst_element_post_message(GST_ELEMENT(self), gst_message_new_latency(GST_OBJECT(self)));
    return *buffer != nullptr ? GST_FLOW_OK : GST_FLOW_FLUSHING;
  });
}

gboolean query(GstBaseSrc* self, GstQuery* query) {
  if (GST_QUERY_TYPE(query) != GST_QUERY_LATENCY)
    return GST_BASE_SRC_CLASS(gst_v4l2_packed_src_parent_class)->query(self, query);
  const GstClockTime known = state_of(self).frame_time;
  const GstClockTime frame_time = GST_CLOCK_TIME_IS_VALID(known) ? known : kUsualFrameTime;
  gst_query_set_latency(query, TRUE, frame_time, frame_time * state_of(self).buffer_count);
  return TRUE;
}

template <gboolean kFlushing>
gboolean set_flushing(GstBaseSrc* self) {
  if (GstPoll* poll = state_of(self).poll.get())
    gst_poll_set_flushing(poll, kFlushing);
  return TRUE;
}

gboolean stop(GstBaseSrc* self) {
  SourceState& state = state_of(self);
  state.stream.reset();
  state.configuration.reset();
  state.downstream = {};
  state.frame_time = GST_CLOCK_TIME_NONE;
  return TRUE;
}

void set_property(GObject* self, guint id, const GValue* value, GParamSpec* /*spec*/) noexcept {
  SourceState& state = state_of(self);
  std::unique_lock lock(state.mutex);
  if (id == kDevice) {
    read_value(value, state.path);
  } else if (id == kIoMode) {
    state.io_mode = static_cast<IoMode>(g_value_get_enum(value));
  } else {
    state.controls = adopt(static_cast<GstStructure*>(g_value_dup_boxed(value)));
    lock.unlock();
    if (const std::shared_ptr<const Camera> camera = state.open_camera())
      apply_controls(self, *camera->device());
  }
}

void get_property(GObject* self, guint id, GValue* value, GParamSpec* /*spec*/) noexcept {
  SourceState& state = state_of(self);
  const std::lock_guard lock(state.mutex);
  if (id == kDevice)
    write_value(value, state.path);
  else if (id == kIoMode)
    g_value_set_enum(value, state.io_mode);
  else
    g_value_set_boxed(value, state.controls.get());
}

void finalize(GObject* self) {
  delete &state_of(self);
  G_OBJECT_CLASS(gst_v4l2_packed_src_parent_class)->finalize(self);
}

void install_properties(GObjectClass* klass) {
  static constexpr auto kIoModes = std::to_array<GEnumValue>({
      {kAuto, "mmap, or rw where the device has only that", "auto"},
      {kRead, "Copy with read()", "rw"},
      {kMmap, "Map the driver's buffers", "mmap"},
      {kUserPointer, "Have the driver fill system memory", "userptr"},
      {kDmabuf, "Export the driver's buffers as DMABufs", "dmabuf"},
      {kDmabufImport, "Have the driver fill downstream's DMABufs", "dmabuf-import"},
      {},
  });
  klass->set_property = set_property;
  klass->get_property = get_property;
  g_object_class_install_property(
      klass, kDevice,
      g_param_spec_string("device", "Device", "The device's path, opened on the way to READY",
                          kDefaultDevice, kReadWrite));
  g_object_class_install_property(
      klass, kIoMode,
      g_param_spec_enum("io-mode", "IO mode", "How frames get out of the driver",
                        register_enum("GstV4l2PackedIoMode", kIoModes.data()), kAuto, kUntilReady));
  g_object_class_install_property(
      klass, kExtraControls,
      g_param_spec_boxed("extra-controls", "Extra controls",
                         "V4L2 controls to set, such as c,exposure=800,analogue_gain=100",
                         GST_TYPE_STRUCTURE, kWhilePlaying));
}

}  // namespace

static void gst_v4l2_packed_src_class_init(GstV4l2PackedSrcClass* klass) {
  GST_DEBUG_CATEGORY_INIT(category, "v4l2packedsrc", 0, "V4L2 source for packed raw formats");
  install_properties(G_OBJECT_CLASS(klass));
  G_OBJECT_CLASS(klass)->finalize = finalize;
  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  element->change_state = change_state;
  gst_element_class_set_static_metadata(
      element, "Packed raw V4L2 source", "Source/Video",
      "Captures raw Bayer or grey frames, packed or not, from a V4L2 device", kAuthor);
  add_pad_template(element, GST_PAD_SRC, caps_with(is_capturable));

  GstBaseSrcClass* base = GST_BASE_SRC_CLASS(klass);
  base->get_caps = get_caps;
  base->negotiate = negotiate;
  base->decide_allocation = decide_allocation;
  base->query = query;
  base->unlock = set_flushing<TRUE>;
  base->unlock_stop = set_flushing<FALSE>;
  base->stop = stop;
  klass->create = create;
}

static void gst_v4l2_packed_src_init(GstV4l2PackedSrc* self) {
  self->state = new SourceState;
  gst_base_src_set_live(GST_BASE_SRC(self), TRUE);
  gst_base_src_set_format(GST_BASE_SRC(self), GST_FORMAT_TIME);
}

}  // namespace bayerpacked::v4l2
